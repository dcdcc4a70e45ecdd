import type { Context } from '../../base/context.js';
import { perWorker } from '../../base/per-worker.js';
import type { ShownNote } from './note.js';

/** The same thing in another format, for a `rel="alternate"` link. */
export interface Alternate {
  type: string;
  href: string;
}

/** A protocol's address for a note, or with no note for the site itself. */
export type AlternateFinder = (context: Context, note?: ShownNote) => Alternate | undefined;

const findersOf = perWorker((): AlternateFinder[] => []);

/** Lets pages link to a protocol's documents without loading the protocol where it is switched off. */
export function addAlternates(context: Context, finder: AlternateFinder): void {
  findersOf(context).push(finder);
}

export function alternatesOf(context: Context, note?: ShownNote): Alternate[] {
  return findersOf(context).flatMap((find) => find(context, note) ?? []);
}
