import { hash } from 'node:crypto';
import type { Db } from '../../../base/db/db.js';
import { outdateRoute } from '../../../base/db/generation.js';
import type { Note, ShownNote } from '../../../core/notes/note.js';
import { findNote } from '../../../core/notes/store.js';
import { isReachable } from '../../../core/notes/visibility.js';
import { postRoute, ROUTES } from '../addresses.js';
import type { Document } from '../vocabulary.js';
import type { Account } from './accounts.js';

export type Addressee = Pick<Account, 'id' | 'handle' | 'url' | 'inbox' | 'sharedInbox'>;

/** What a note answers, likes or reposts. */
export interface Target {
  /** The address as the note has it. */
  written: string;
  /** Absent for an ordinary web page. */
  id?: string;
  /** Absent also for one of our own notes. */
  author?: Addressee;
  isPrivate?: boolean;
  /** It is unlisted, or may be. A reply to it is no louder. */
  isQuiet?: boolean;
  /** The community that it was posted in, which passes responses on to its members. */
  group?: Addressee;
  /** What its `interactionPolicy` does not simply allow the site. `Object` is a reply. */
  limits?: Partial<Record<Post['type'], 'awaited' | 'forbidden'>>;
}

/** All that had to be looked up for a post. A mention's `handle` is as the note has it. */
export interface Links {
  target?: Target;
  mentions: Addressee[];
  /** What the target's author has said of the post: the address of their approval, or that they turned it down. */
  approvedBy?: string;
  isRejected?: boolean;
}

/** One thing that was sent for a note. */
export interface Post {
  id: string;
  noteId: number;
  type: 'Object' | 'Like' | 'Announce';
  editedAt: number | null;
  links: Links;
  /** Those that were told besides the followers'. */
  inboxes: string[];
  /** Null once it is withdrawn. */
  document: Document | null;
}

/** Where a note stands with the fediverse. */
export interface Standing {
  round: number;
  /** False for a note that is older than the account, or imported: it is listed, and not sent. */
  isAnnounced: boolean;
  isFeatured: boolean;
}

/** A page is part of the site, not a post. */
export function isFederable<T extends Pick<ShownNote, 'state' | 'postType'>>(note: T | undefined): note is T {
  return isReachable(note) && note?.postType !== 'page';
}

export function findStanding(db: Db, noteId: number): Standing | undefined {
  const sql = 'SELECT round, is_announced AS announced, is_featured AS featured FROM fediverse_notes WHERE note_id = ?';
  const row = db.get<{ round: number; announced: number; featured: number }>(sql, noteId);
  return row && { round: row.round, isAnnounced: row.announced === 1, isFeatured: row.featured === 1 };
}

export function storeStanding(db: Db, noteId: number, { round, isAnnounced, isFeatured }: Standing): void {
  db.run('INSERT OR REPLACE INTO fediverse_notes VALUES (?, ?, ?, ?)', noteId, round, +isAnnounced, +isFeatured);
}

/** It outlasts a change of slug. The hash keeps anyone from finding unlisted notes by counting. */
export function objectIdOf(db: Db, { id, guid }: Pick<ShownNote, 'id' | 'guid'>): string {
  return `${id}-${hash('sha256', `${guid} ${findStanding(db, id)?.round ?? 0}`).slice(0, 20)}`;
}

/** The note whose object has this id now. */
export function findNoteOfObject(db: Db, id: string): Note | undefined {
  const note = findNote(db, Number(/^\d{1,15}(?=-)/.exec(id)?.[0] ?? 0));
  return isFederable(note) && objectIdOf(db, note) === id ? note : undefined;
}

function selectPosts(db: Db, condition: string, parameters: object): Post[] {
  const sql = `SELECT id, note_id AS noteId, type, edited_at AS editedAt, links, inboxes, document
    FROM fediverse_posts WHERE ${condition}`;
  type Row = Omit<Post, 'links' | 'inboxes' | 'document'> & { links: string; inboxes: string; document: string | null };
  return db.all<Row>(sql, parameters).map(({ links, inboxes, document, ...row }) => ({
    ...row,
    links: JSON.parse(links),
    inboxes: JSON.parse(inboxes),
    document: JSON.parse(document ?? 'null'),
  }));
}

export function findPost(db: Db, id: string): Post | undefined {
  return selectPosts(db, 'id = :id', { id })[0];
}

export function livePosts(db: Db, noteId: number): Post[] {
  return selectPosts(db, 'note_id = :noteId AND document IS NOT NULL', { noteId });
}

/** Posts whose note was hidden or removed while the site did not federate. */
export function strandedPosts(db: Db): Post[] {
  const condition = `document IS NOT NULL AND NOT EXISTS (SELECT 1 FROM notes WHERE notes.id = note_id
    AND state IN ('public', 'unlisted') AND post_type <> 'page')`;
  return selectPosts(db, condition, {});
}

export function storePost(db: Db, { links, inboxes, document, ...post }: Post): void {
  db.run(
    'INSERT OR REPLACE INTO fediverse_posts VALUES (:id, :noteId, :type, :editedAt, :links, :inboxes, :document)',
    {
      ...post,
      links: JSON.stringify(links),
      inboxes: JSON.stringify(inboxes),
      document: document && JSON.stringify(document),
    },
  );
  for (const route of [postRoute(post.id), ROUTES.latest, ROUTES.featured]) outdateRoute(db, route);
}
