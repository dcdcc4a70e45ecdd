import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Context } from '../../base/context.js';
import { findCard } from '../../core/cards/store.js';
import { cardAddresses, indexCards } from '../../core/notes/card-places.js';
import { everyNote } from '../../core/notes/listing/owner-lists.js';
import { findNote } from '../../core/notes/store.js';
import { isReachable } from '../../core/notes/visibility.js';
import { queueCard } from './announce.js';

const BATCH_SIZE = 200;

/** Queues a card for each address that was never tried, as in notes from before there were cards. Resolves to how many. */
export async function queueMissingCards({ db }: Context): Promise<number> {
  const queued = new Set<string>();
  let ids: number[] = [];
  function queueBatch(): void {
    // Read again, because the owner may have edited a note since.
    for (const note of ids.flatMap((id) => findNote(db, id) ?? [])) {
      indexCards(db, note, note);
      for (const url of cardAddresses(note).filter((each) => !queued.has(each) && !findCard(db, each))) {
        queueCard(db, url);
        queued.add(url);
      }
    }
    ids = [];
  }

  let seen = 0;
  for (const note of everyNote(db)) {
    if (isReachable(note) && !note.importKey && cardAddresses(note).length > 0) ids.push(note.id);
    if (++seen % BATCH_SIZE === 0) await (ids.length > 0 ? db.write(queueBatch) : nextTurn());
  }
  await db.write(queueBatch);
  return queued.size;
}
