import type { Context } from '../../../base/context.js';
import type { Db } from '../../../base/db/db.js';
import { countUnread } from '../../../core/activity/unread.js';
import { countResponses } from '../../../core/responses/store.js';
import { SETTINGS_GROUPS } from './settings-groups.js';

export interface NavItem {
  route: string;
  label: string;
  isCurrent: boolean;
  /** How many things there are unread, or wait for the owner. */
  badge?: { count: number; word: 'unread' | 'waiting' };
}

export interface Menus {
  main: NavItem[];
  /** The pages that share the current place. */
  beside: NavItem[];
  /** The page to go up to. */
  up?: { route: string; label: string };
}

const SETTINGS = { route: '/admin/settings', label: 'Settings' };

/** A phone has room for five. `within` are the other sections that belong to a place. */
const PLACES = [
  { route: '/admin', label: 'Write', within: [] },
  { route: '/admin/notes', label: 'Notes', within: ['/admin/media'] },
  { route: '/admin/reader', label: 'Reader', within: ['/admin/following'] },
  { route: '/admin/activity', label: 'Activity', within: ['/admin/mentions', '/admin/answer'] },
  { ...SETTINGS, within: SETTINGS_GROUPS.flatMap(({ pages }) => pages.map(({ route }) => route)) },
];

/** Pages that share a place. */
const PAIRS = [
  [
    { route: '/admin/notes', label: 'Notes' },
    { route: '/admin/media', label: 'Media' },
  ],
  [
    { route: '/admin/reader', label: 'Timeline' },
    { route: '/admin/following', label: 'Following' },
  ],
];

/** What has been read but not decided must not look like nothing. */
function activityBadge(db: Db): NavItem['badge'] {
  const count = countUnread(db);
  return count > 0 ? { count, word: 'unread' } : { count: countResponses(db, 'pending'), word: 'waiting' };
}

/** The menus for the page at `url`. */
export function navigation({ db }: Context, url: string): Menus {
  const path = url.replace(/\/?(\?.*)?$/s, '');
  const section = /^\/admin(\/[a-z-]+)?/.exec(path)?.[0] ?? '';
  const place = PLACES.find(({ route, within }) => [route, ...within].includes(section));
  const pair = PAIRS.find((items) => items.some(({ route }) => route === path)) ?? [];
  return {
    main: PLACES.map(({ route, label }) => ({
      route,
      label,
      isCurrent: route === place?.route,
      badge: label === 'Activity' ? activityBadge(db) : undefined,
    })),
    beside: pair.map((item) => ({ ...item, isCurrent: item.route === path })),
    up: place?.route === SETTINGS.route && section !== SETTINGS.route ? SETTINGS : undefined,
  };
}
