import type { Context } from '../context.js';
import type { Note } from './note.js';

export interface Change {
  /** Absent for a new note. */
  before?: Note;
  after: Note;
  /** An import, or the release of an imported note at its time: other sites are not told. */
  imported: boolean;
}

/** Queues the jobs that tell others of a change, in the transaction that makes it. */
export function announce(_context: Context, _change: Change): void {}
