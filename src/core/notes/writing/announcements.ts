import type { Context } from '../../../base/context.js';
import { perWorker } from '../../../base/per-worker.js';
import type { Note } from '../note.js';

export interface Change {
  /** Absent for a new note. */
  before?: Note;
  after: Note;
  /** An import, or the release of an imported note at its time: other sites are not told. */
  imported: boolean;
}

/** A protocol's part in a change: it queues the jobs that tell others, in the transaction that makes the change. */
export type Audience = (context: Context, change: Change) => void;

const audiencesOf = perWorker((): Audience[] => []);

export function addAudiences(context: Context, ...audiences: Audience[]): void {
  audiencesOf(context).push(...audiences);
}

export function announce(context: Context, change: Change): void {
  for (const tell of audiencesOf(context)) tell(context, change);
}
