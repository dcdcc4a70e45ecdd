import type { Context } from '../../../base/context.js';
import { notesWithCard } from '../../cards/store.js';
import { rebuildNotes } from './rebuild.js';

/** Brings the notes that give an address up to date with its card. That is no edit, and tells no other site. */
export function showCardChange(context: Context, url: string): Promise<void> {
  return rebuildNotes(context, notesWithCard(context.db, url));
}
