import type { Context } from '../../base/context.js';
import { escapeHtml, shorten } from '../../base/text.js';
import { cardHtml } from '../../core/cards/markup.js';
import { firstNoteOf } from '../../core/conversations/ancestors.js';
import type { Node } from '../../core/conversations/nodes.js';
import { SITE } from '../../core/notes/links.js';
import type { Note, ShownNote } from '../../core/notes/note.js';
import { textOfHtml } from '../../core/notes/reading/text.js';
import { findShownNotes } from '../../core/notes/store.js';
import { isListed, isReachable } from '../../core/notes/visibility.js';
import { answeredBy } from '../../core/responses/answers.js';
import { currentUrl } from '../../core/responses/comment-address.js';
import { isComment } from '../../core/responses/response.js';
import { findResponse } from '../../core/responses/store.js';
import { siteWords } from '../../core/words/words.js';

/** What a reply answers is its first line. The cards for that line's links follow it. */
const CONTEXT = /(<p class="context".*?<\/p>)(?:<blockquote class="link-card.*?<\/blockquote>)*/;
const EXCERPT_LENGTH = 240;

/** For a reply that is shown below what it answers, or that must not tell of it. */
export function withoutReplyContext(note: ShownNote): ShownNote {
  return { ...note, html: note.html.replace(CONTEXT, '') };
}

/** Search shows none of what an answer answers, since that may be hidden. */
export function asFound({ db }: Context, note: Note): Note {
  const line = answeredBy(db, note.id).length > 0 && CONTEXT.exec(note.html)?.[1];
  return line ? { ...note, ...withoutReplyContext(note), text: note.text.replace(textOfHtml(line), '') } : note;
}

/** An unlisted note's address, and what was said under it, are for those who were given it. */
export function mayLeadTo(first: ShownNote, from: ShownNote): boolean {
  return isListed(first) || (isReachable(first) && !isListed(from));
}

function answeredNodes({ db }: Context, note: ShownNote): Node[] {
  return answeredBy(db, note.id).flatMap(({ noteId, responseId }) =>
    findShownNotes(db, [noteId]).map((under) => ({ note: under, response: findResponse(db, responseId ?? 0) })),
  );
}

/** A comment's address is that of its note. */
function mayBeLinked({ note, response }: Node): boolean {
  return response !== undefined && response.status !== 'rejected' && !isComment(response) && isReachable(note);
}

function quoted({ db, urls }: Context, line: string, { note, response }: Required<Node>): string {
  const author = response.authorName || siteWords(db).text('someone');
  const excerpt = response.warning || shorten(textOfHtml(response.html), EXCERPT_LENGTH);
  const [url, title] = [currentUrl(urls, note, response), response.warning ? '' : response.title];
  const isOnlyLink = line.indexOf('<a ') === line.lastIndexOf('<a ');
  const named = isOnlyLink ? line.replace(/>[^<]*<\/a>/, () => `><bdi>${escapeHtml(author)}</bdi></a>`) : line;
  return named + cardHtml({ url, title, author, excerpt, isVideo: false, thumbnail: null }, SITE);
}

/**
 * Has an answer show the response that it answers, as that is now. Undefined for a note that answers none. Of one that
 * does not show there are no words, and of one that was rejected or removed not even the address. Otherwise the link
 * has to stay, because the other site looks for it when it gets our Webmention.
 */
export function withAnswered(context: Context, note: ShownNote): ShownNote | undefined {
  const nodes = note.html.includes('<p class="context"') ? answeredNodes(context, note) : [];
  if (nodes.length === 0) return undefined;
  const shown = nodes.find(
    (node): node is Required<Node> =>
      node.response?.status === 'approved' && mayLeadTo(firstNoteOf(context.db, node.note), note),
  );
  const isLinked = nodes.some(mayBeLinked);
  const html = note.html.replace(CONTEXT, (_, line: string) => {
    if (shown) return quoted(context, line, shown);
    return isLinked ? line : '';
  });
  return { ...note, html };
}
