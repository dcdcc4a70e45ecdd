import type { Context } from '../../../base/context.js';
import type { Note } from '../../../core/notes/note.js';
import { findNote } from '../../../core/notes/store.js';
import { ownReplies } from '../../../core/notes/threads.js';
import { postUrl, repliesUrl } from '../addresses.js';
import { isAwaited } from '../outgoing/consent.js';
import { publicLinksOf } from '../outgoing/references.js';
import { findNoteOfObject, findPost, isFederable, objectIdOf } from '../stored/posts.js';
import type { Document } from '../vocabulary.js';

const PAGE_SIZE = 100;

/** The owner's public notes that went out as replies to this object, the oldest first. */
function ownReplyIds(context: Context, note: Note, id: string): string[] {
  const { db, urls } = context;
  const isReply = (other?: Note): other is Note =>
    isFederable(other) && publicLinksOf(context, other)?.target?.id === postUrl(urls, id);
  return ownReplies(db, note.id, PAGE_SIZE)
    .reverse()
    .map((shown) => findNote(db, shown.id))
    .filter(isReply)
    .map((reply) => postUrl(urls, objectIdOf(db, reply)));
}

/** One more than a page holds, if there are that many. */
function approvedReplyIds({ db }: Context, note: Note, page: number): string[] {
  const sql = `SELECT remote_id AS id FROM mentions
    WHERE note_id = ? AND status = 'approved' AND type = 'reply' AND via = 'activitypub'
    ORDER BY received_at, mentions.id LIMIT ? OFFSET ?`;
  return db.all<{ id: string }>(sql, note.id, PAGE_SIZE + 1, (page - 1) * PAGE_SIZE).map(({ id }) => id);
}

/** The ids of the replies that the note's page shows. The owner's own lead the first page, where Mastodon looks. */
export function repliesPage(context: Context, id: string, page: number): Document | undefined {
  const { db, urls } = context;
  const note = findNoteOfObject(db, id);
  if (!note || !(publicLinksOf(context, note) || isAwaited(findPost(db, id)))) return undefined;
  const approved = approvedReplyIds(context, note, page);
  return {
    id: repliesUrl(urls, id, page),
    type: 'CollectionPage',
    partOf: repliesUrl(urls, id),
    next: approved.length > PAGE_SIZE ? repliesUrl(urls, id, page + 1) : undefined,
    items: [...(page === 1 ? ownReplyIds(context, note, id) : []), ...approved.slice(0, PAGE_SIZE)],
  };
}

export function repliesCollection(context: Context, id: string): Document | undefined {
  const first = repliesPage(context, id, 1);
  return first && { id: repliesUrl(context.urls, id), type: 'Collection', first };
}
