import type { Context } from '../../base/context.js';
import type { Db } from '../../base/db/db.js';
import { enqueue } from '../../base/jobs/store.js';
import { wayBackOf } from '../../core/answers/answering.js';
import { findCard } from '../../core/cards/store.js';
import { cardAddresses } from '../../core/notes/card-places.js';
import { isReachable } from '../../core/notes/visibility.js';
import type { Change } from '../../core/notes/writing/announcements.js';

declare module '../../base/jobs/job.js' {
  interface Payloads {
    'fetch-card': { url: string };
  }
}

export function queueCard(db: Db, url: string): void {
  enqueue(db, { kind: 'fetch-card', key: url, peer: new URL(url).host, payload: { url } });
}

/** A request would tell the other site of a note, so none is made for one that readers cannot open. */
export function queueCards({ db }: Context, { before, after, imported }: Change): void {
  if (imported || !isReachable(after)) return;
  // Editing an imported note fetches only what the edit adds.
  const brought = before?.importKey ? cardAddresses(before) : [];
  // The words that it answers are here already, and a card would go on showing them once they are rejected.
  const answered = wayBackOf(db, after.id)?.address;
  for (const url of cardAddresses(after).filter((each) => each !== answered)) {
    const state = findCard(db, url)?.state;
    if (!brought.includes(url) && (state === undefined || (state === 'unreadable' && !isReachable(before))))
      queueCard(db, url);
  }
}
