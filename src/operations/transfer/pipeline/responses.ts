import type { Db } from '../../../base/db/db.js';
import { asRefusal } from '../../../base/errors.js';
import { permalinkUrl } from '../../../core/notes/permalinks.js';
import type { ValueObject } from '../../../core/notes/properties.js';
import { textOfHtml } from '../../../core/notes/reading/text.js';
import { findNote } from '../../../core/notes/store.js';
import { MAX_RESTORED_LENGTH, restoreResponse } from '../../../core/responses/exported.js';
import { isPlainUrl } from '../../../core/responses/plain-url.js';
import { RESPONSE_LENGTHS } from '../../../core/responses/sanitize.js';
import { changeWhere, findByAddress } from '../../../core/responses/store.js';
import type { Comment } from '../post.js';
import type { Staged } from './stage.js';
import type { Storing } from './storing.js';

/** A comment has no page of its own, so it is known by its place under the post. */
function addressOf({ id, url }: Comment, postUrl: string): string {
  return new URL(url && isPlainUrl(url) ? url : `#comment-${encodeURIComponent(id)}`, postUrl).href;
}

function asExported(comment: Comment, postUrl: string, inReplyTo: string): ValueObject {
  const url = addressOf(comment, postUrl);
  return {
    type: comment.type,
    via: 'import',
    source: url,
    url,
    target: postUrl,
    // Some people type their e-mail address for their name.
    'author-name': comment.name.slice(0, 2 * RESPONSE_LENGTHS.name).replace(/(?<=\S)@\S+\.\w+/g, ''),
    'author-url': comment.homepage ?? '',
    html: comment.html.slice(0, MAX_RESTORED_LENGTH),
    published: comment.date,
    received: comment.date,
    'in-reply-to': inReplyTo,
    own: comment.isOwn === true,
  };
}

/** An import with an earlier release did not keep what a comment answers, or that it was the owner's. */
function mendComment(db: Db, noteId: number, url: string, inReplyTo: string, isOwn = false): void {
  const isBehind = "note_id = :noteId AND url = :url AND via = 'import' AND (in_reply_to, is_own) = ('', 0)";
  const values = { noteId, url, inReplyTo, isOwn: Number(isOwn) };
  if (inReplyTo || isOwn) changeWhere(db, 'in_reply_to = :inReplyTo, is_own = :isOwn', isBehind, values);
}

/** Also for a note that is already here: its import may have been cut off, or have left its comments out. */
export async function storeResponses(
  { context, report }: Storing,
  { post, place }: Staged,
  id?: number,
): Promise<void> {
  const { db, urls } = context;
  const { mentions = [], comments = [] } = post;
  if (mentions.length + comments.length === 0) return;
  const note = id === undefined ? undefined : findNote(db, id);
  const postUrl = post.formerUrl || (note ? permalinkUrl(urls, note) : urls.home);
  const fresh = comments.filter((comment) => !note || !findByAddress(db, note.id, addressOf(comment, postUrl)));
  for (const { name } of fresh.filter(
    ({ html }) => textOfHtml(html.slice(0, MAX_RESTORED_LENGTH)).length > RESPONSE_LENGTHS.text,
  )) {
    report.warn(
      place,
      `The comment by ${name} is cut at ${RESPONSE_LENGTHS.text} characters. Keep the archive for the rest.`,
      'long comment',
    );
  }
  if (report.summary.dryRun) report.summary.responses += fresh.length + (note ? 0 : mentions.length);
  if (!note || report.summary.dryRun) return;
  const addresses = new Map(comments.map((comment) => [comment.id, addressOf(comment, postUrl)]));
  const parentOf = ({ parent = '' }: Comment): string => addresses.get(parent) ?? '';
  if (fresh.length < comments.length) {
    await db.write(() => {
      for (const each of comments) mendComment(db, note.id, addressOf(each, postUrl), parentOf(each), each.isOwn);
    });
  }
  const restore = async (mention: unknown): Promise<void> => {
    try {
      if (await db.write(() => restoreResponse(db, note.id, mention))) report.summary.responses++;
    } catch (error) {
      report.warn(place, `A mention was left out: ${asRefusal(error).message}`);
    }
  };
  await Promise.all(
    [...mentions, ...fresh.map((comment) => asExported(comment, postUrl, parentOf(comment)))].map(restore),
  );
}
