import type { Db } from '../../../base/db/db.js';
import { DEEDS, type EventKind } from '../../../core/activity/event.js';
import { hasEventsOf } from '../../../core/activity/lines.js';
import { countResponses } from '../../../core/responses/store.js';

interface Filter {
  label: string;
  kinds: readonly EventKind[];
}

export const EVERYTHING: Filter = { label: 'All', kinds: Object.keys(DEEDS) as EventKind[] };

/** By their value of `?show=`. */
export const FILTERS = new Map<string, Filter>([
  ['replies', { label: 'Replies', kinds: ['reply', 'comment', 'mention', 'quote', 'rsvp'] }],
  ['private', { label: 'Private', kinds: ['message', 'report'] }],
  ['likes', { label: 'Likes', kinds: ['like', 'reaction', 'repost', 'bookmark'] }],
  ['followers', { label: 'Followers', kinds: ['follow'] }],
  ['problems', { label: 'Problems', kinds: ['failure'] }],
]);

/** The tabs over Activity and over the queue. A filter that would show nothing has none. */
export function filterTabs(db: Db, current: string): object[] {
  const filters = [...FILTERS].filter(([name, { kinds }]) => name === current || hasEventsOf(db, kinds));
  return [
    { name: 'all', label: EVERYTHING.label, route: '/admin/activity' },
    { name: 'pending', label: 'Waiting', route: '/admin/mentions', count: countResponses(db, 'pending') },
    ...filters.map(([name, { label }]) => ({ name, label, route: `/admin/activity?show=${name}` })),
  ].map((tab) => ({ ...tab, isCurrent: tab.name === current }));
}
