import type { Context } from '../../../base/context.js';
import { HttpError } from '../../../base/http/errors.js';
import type { Outcome } from '../../../base/jobs/job.js';
import { findNoteByUrl } from '../../../core/notes/addresses.js';
import type { Note } from '../../../core/notes/note.js';
import { isReachable } from '../../../core/notes/visibility.js';
import { postRoute } from '../addresses.js';
import type { Account } from '../stored/accounts.js';
import { findNoteOfObject } from '../stored/posts.js';
import { type Document, isSameOrigin } from '../vocabulary.js';

/** An activity whose sender is verified. */
export interface Arrival {
  id: string;
  activity: Document;
  sender: Account;
  signedAt: number;
}

/** What an activity changes. It runs inside a write. */
export type Effect = () => void;

/** Does the slow part, outside the lock. Undefined if the activity is nothing to us. */
export type Receiver = (context: Context, arrival: Arrival) => Effect | undefined | Promise<Effect | undefined>;

export function requireOwn(sender: Pick<Account, 'id'>, id: string): void {
  if (!isSameOrigin(id, sender.id)) throw new HttpError(403, 'An actor can speak only of ids on its own server.');
}

/** Where there is no room, the write is undone and the sender tries again. */
export function requireRoom({ state, result }: Outcome): void {
  if (state === 'failed') throw new HttpError(429, result);
}

/** The note that readers can open, by its object's id or its permalink. */
export function findOwnNote(context: Context, url: string): Note | undefined {
  const route = context.urls.routeOf(url);
  const prefix = postRoute('');
  if (route?.startsWith(prefix)) return findNoteOfObject(context.db, route.slice(prefix.length));
  const note = findNoteByUrl(context, url);
  return isReachable(note) ? note : undefined;
}
