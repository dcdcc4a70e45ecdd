import type { Context } from '../../base/context.js';
import { sharedCacheDelayMs } from '../../base/http/headers.js';
import { enqueue } from '../../base/jobs/store.js';
import { wayBackOf } from '../../core/answers/answering.js';
import { findCitedPost } from '../../core/answers/cited-posts.js';
import { withoutCards } from '../../core/cards/markup.js';
import type { Note } from '../../core/notes/note.js';
import { urlOf, valuesOf } from '../../core/notes/properties.js';
import { isReachable } from '../../core/notes/visibility.js';
import type { Change } from '../../core/notes/writing/announcements.js';
import { federates } from '../../core/settings/fediverse.js';
import { isCopy } from '../syndication/copies.js';
import { notifiedTargets, targetsOf } from './targets.js';

declare module '../../base/jobs/job.js' {
  interface Payloads {
    /** `heardAs`: the route by which the target knows the note, if it does. It outlasts a note that is purged. */
    'send-webmention': { noteId: number; slug: string; target: string; heardAs?: string };
  }
}

/** All that another site can read from a note. */
function appearance(note: Note | undefined): string {
  return note && isReachable(note)
    ? JSON.stringify([note.title, withoutCards(note.html), note.publishedAt, note.tags])
    : '';
}

/** The links that a note was imported with were announced by its old blog, and would now count twice. */
function linksToAnnounce({ before, after }: Change): string[] {
  const links = isReachable(after) ? targetsOf(after) : [];
  if (!before?.importKey || !(isReachable(before) || before.state === 'deleted')) return links;
  const old = new Set(targetsOf(before));
  return links.filter((link) => !old.has(link));
}

/** The addresses of words that the note responds to, and whose authors are told by another way. */
function answeredElsewhere(context: Context, { id, properties }: Note): string[] {
  const back = wayBackOf(context.db, id);
  const fromAccounts = ['in-reply-to', 'like-of', 'repost-of']
    .flatMap((name) => findCitedPost(context.db, urlOf(valuesOf(properties, name)[0])) ?? [])
    .filter(({ kind }) => kind === 'account' && federates(context));
  return [...(back && back.way !== 'webmention' ? [back] : []), ...fromAccounts].map(({ address }) => address);
}

export function queueWebmentions(context: Context, change: Change): void {
  const { db, config } = context;
  const { before, after, imported } = change;
  if (imported) return;
  // Were an edit that shows nothing announced, two sites that touch their posts on each mention would never stop.
  if (before && appearance(before) === appearance(after)) return;
  const notified = before ? notifiedTargets(db, before.id) : new Map<string, string>();
  // The target will fetch the page, and must not find the old one.
  const delayMs = isReachable(before) || notified.size > 0 ? sharedCacheDelayMs(config) : 0;
  const answered = answeredElsewhere(context, after);
  // The site's own copies elsewhere take no Webmentions, and follow the note by themselves.
  const links = linksToAnnounce(change).filter((link) => !answered.includes(link) && !isCopy(db, link));
  for (const target of new Set([...links, ...notified.keys()])) {
    enqueue(db, {
      kind: 'send-webmention',
      key: `${after.id} ${target}`,
      peer: new URL(target).host,
      payload: { noteId: after.id, slug: after.slug, target, heardAs: notified.get(target) },
      delayMs,
    });
  }
}
