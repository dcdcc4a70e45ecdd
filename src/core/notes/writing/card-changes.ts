import type { Context } from '../../../base/context.js';
import { notesWithCard } from '../../cards/store.js';
import { findNote } from '../store.js';
import { rebuildNote } from './rebuild.js';

/** Brings the notes that give an address up to date with its card. That is no edit, and tells no other site. */
export async function showCardChange(context: Context, url: string): Promise<void> {
  for (const id of notesWithCard(context.db, url)) {
    // Until nothing changes: another of the note's cards may arrive between deriving it and storing it.
    let note = findNote(context.db, id);
    while (note && (await rebuildNote(context, note))) note = findNote(context.db, id);
  }
}
