import type { Context } from '../context.js';
import { enqueue } from '../jobs/store.js';
import type { Note } from './note.js';
import { tagKey } from './tags.js';
import { notifiedTargets, targetsOf } from './targets.js';
import { isListed, isReachable } from './visibility.js';

/** The hub hears of an import once, when no note has come in for this long. */
export const IMPORT_PING_DELAY_MS = 30_000;

export interface Change {
  /** Absent for a new note. */
  before?: Note;
  after: Note;
  /** An import, or the release of an imported note at its time: other sites are not told. */
  imported: boolean;
}

/** Queues the jobs that tell others of a change, in the transaction that makes it. */
export function announce(context: Context, change: Change): void {
  if (!change.imported) queueWebmentions(context, change);
  queuePings(context, change);
}

/** All that another site can read from a note. */
function appearance(note: Note | undefined): string {
  return note && isReachable(note) ? JSON.stringify([note.title, note.html, note.publishedAt, note.tags]) : '';
}

/** The links that a note was imported with were announced by its old blog, and would now count twice. */
function linksToAnnounce({ before, after }: Change): string[] {
  const links = isReachable(after) ? targetsOf(after) : [];
  if (!before?.importKey || !(isReachable(before) || before.state === 'deleted')) return links;
  const old = new Set(targetsOf(before));
  return links.filter((link) => !old.has(link));
}

function queueWebmentions({ db }: Context, change: Change): void {
  const { before, after } = change;
  // Were an edit that shows nothing announced, two sites that touch their posts on each mention would never stop.
  if (before && appearance(before) === appearance(after)) return;
  const notified = before ? notifiedTargets(db, before.id) : new Map<string, string>();
  for (const target of new Set([...linksToAnnounce(change), ...notified.keys()])) {
    enqueue(db, {
      kind: 'send-webmention',
      key: `${after.id} ${target}`,
      peer: new URL(target).host,
      payload: { noteId: after.id, slug: notified.get(target) ?? after.slug, target },
    });
  }
}

function queuePings({ db, config }: Context, { before, after, imported }: Change): void {
  if (!config.WEBSUB_HUB) return;
  const listed = [before, after].filter(isListed);
  if (listed.length === 0) return;
  const isBulk = imported && !before;
  const tags = isBulk ? [] : listed.flatMap((note) => note?.tags.map(tagKey) ?? []);
  for (const tag of new Set([undefined, ...tags])) {
    const delayMs = isBulk ? IMPORT_PING_DELAY_MS : 0;
    enqueue(db, { kind: 'ping-hub', key: tag ?? '', peer: 'hub', payload: { tag }, delayMs });
  }
}
