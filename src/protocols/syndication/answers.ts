import type { Db } from '../../base/db/db.js';
import type { Answerable } from '../../core/answers/answerable.js';
import { wayBackOf } from '../../core/answers/answering.js';
import type { Note } from '../../core/notes/note.js';
import { isListed, isReachable } from '../../core/notes/visibility.js';
import { type Copy, copiesOf } from './copies.js';
import { listTargets, namedTargets, type Target } from './targets.js';

/** The account that answers a response: the one whose copy brought it home, or else another on that service. */
export function answeringAccount(db: Db, { way, said }: Answerable): Target | undefined {
  const targets = listTargets(db).filter(({ service }) => service === way);
  if (targets.length < 2) return targets[0];
  const copy = copiesOf(db, said.noteId ?? 0).find(({ responses }) => responses.includes(said.remoteId ?? ''));
  return targets.find(({ uid }) => uid === copy?.account) ?? targets[0];
}

/** Whether a copy is how its note goes back to the thread that it answers. */
export function isWayBack(db: Db, { isAnswer, noteId }: Copy): boolean {
  const way = isAnswer && noteId !== null ? wayBackOf(db, noteId)?.way : undefined;
  return way === 'mastodon' || way === 'bluesky';
}

/** Whether the note asks for this copy, now or once readers can see it. */
export function isChosen(db: Db, copy: Copy, note: Note | undefined): note is Note {
  return note !== undefined && (isWayBack(db, copy) || namedTargets(note.properties).includes(copy.account));
}

/** Whether the copy should be there now. Of unlisted notes, only an answer is copied. */
export function isWanted(db: Db, copy: Copy, note: Note | undefined): note is Note {
  return isChosen(db, copy, note) && (isWayBack(db, copy) ? isReachable(note) : isListed(note));
}
