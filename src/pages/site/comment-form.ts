import type { Context } from '../../base/context.js';
import { renderView } from '../../base/http/serving/views.js';
import { isOpenToComments } from '../../core/comments/open.js';
import type { ShownNote } from '../../core/notes/note.js';
import { commentRoute } from '../../core/responses/comment-address.js';
import { MAX_REPLY_LENGTH } from '../../core/responses/response.js';
import type { Words } from '../../core/words/words.js';

/** The form under a note, or nothing. It is the same for everyone, so it can only preview. */
export function commentFormHtml({ db, urls }: Context, words: Words, note: ShownNote): string {
  if (!isOpenToComments(db, note)) return '';
  return renderView('site/write-comment', { words, action: urls.path(commentRoute(note)), limit: MAX_REPLY_LENGTH });
}
