import type { Context } from '../../base/context.js';
import { perWorker } from '../../base/per-worker.js';
import type { Note } from './note.js';

/** What a protocol has to tell the owner about a note, in whole sentences. */
export type RemarkFinder = (context: Context, note: Note) => string[];

const findersOf = perWorker((): RemarkFinder[] => []);

/** Lets the owner's pages show them without loading a protocol that is switched off. */
export function addRemarks(context: Context, finder: RemarkFinder): void {
  findersOf(context).push(finder);
}

export function remarksOf(context: Context, note: Note): string[] {
  return findersOf(context).flatMap((find) => find(context, note));
}
