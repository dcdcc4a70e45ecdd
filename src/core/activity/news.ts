import type { Db } from '../../base/db/db.js';
import { shorten, shortUrl } from '../../base/text.js';
import type { ShownNote } from '../notes/note.js';
import { textOfHtml } from '../notes/reading/text.js';
import { selectShown } from '../notes/store.js';
import { isListed } from '../notes/visibility.js';
import { findPerson } from '../people/store.js';
import { type ActivityEvent, DEEDS, type EventKind } from './event.js';

/** An event in plain words. Names and words are a stranger's text. */
export interface News {
  /** "Ada". Empty for a failure. */
  who: string;
  /** "replied to “On reeds”". It quotes a note only if that `mayBeQuoted`. */
  what: string;
  /** What they wrote, or the warning that it is behind. For a failure, its cause. One line, and it may be empty. */
  words: string;
  /** Then `words` may travel only encrypted. */
  isPrivate: boolean;
  /** Its response waits for approval. */
  isWaiting: boolean;
}

interface Said {
  name: string;
  title: string;
  html: string;
  warning: string | null;
  status?: string;
}

type NoteTest = (note: ShownNote) => boolean;

export const LABEL_LENGTH = 40;

const ABOUT_NO_NOTE: readonly EventKind[] = ['follow', 'message', 'report'];

function saidIn(db: Db, { responseId, messageId }: ActivityEvent): Said | undefined {
  const ofResponse = 'SELECT author_name AS name, title, html, warning, status FROM mentions WHERE id = ?';
  const ofMessage = `SELECT message ->> 'authorName' AS name, message ->> 'title' AS title,
    message ->> 'html' AS html, message ->> 'warning' AS warning FROM private_messages WHERE id = ?`;
  return responseId ? db.get(ofResponse, responseId) : db.get(ofMessage, messageId);
}

export function labelOf({ title, excerpt, slug }: ShownNote): string {
  return shorten(title || excerpt || slug, LABEL_LENGTH);
}

function deedOf(db: Db, { kind, noteId }: ActivityEvent, mayBeQuoted: NoteTest): string {
  if (ABOUT_NO_NOTE.includes(kind)) return DEEDS[kind];
  const [note] = selectShown(db, 'FROM notes WHERE id = :noteId', { noteId });
  if (!note) return `${DEEDS[kind]} you`;
  return `${DEEDS[kind]} ${mayBeQuoted(note) ? `“${labelOf(note)}”` : 'a note of yours'}`;
}

export function describeEvent(db: Db, event: ActivityEvent, mayBeQuoted: NoteTest = isListed): News {
  const { kind, account, headline, detail } = event;
  if (kind === 'failure') return { who: '', what: headline, words: detail, isPrivate: false, isWaiting: false };
  const said = saidIn(db, event);
  const person = account ? findPerson(db, account) : undefined;
  return {
    who: said?.name || person?.name || person?.handle || (account ? shortUrl(account) : 'Someone'),
    what: deedOf(db, event, mayBeQuoted),
    words: said ? said.warning || textOfHtml(said.html) || said.title : '',
    isPrivate: kind === 'message' || kind === 'report',
    isWaiting: said?.status === 'pending',
  };
}
