import type { Context } from '../../base/context.js';
import { unescapeHtml } from '../../base/text.js';
import { cardHtml } from '../../core/cards/markup.js';
import { findNoteByRoute } from '../../core/notes/addresses.js';
import { SITE } from '../../core/notes/links.js';
import type { ShownNote } from '../../core/notes/note.js';
import { permalinkUrl } from '../../core/notes/permalinks.js';
import { isListed } from '../../core/notes/visibility.js';
import { withAnswered } from './reply-context.js';

const RESPONSE_TO_OWN_NOTE = new RegExp(`<a class="u-(?:in-reply-to|[a-z]+-of)" href="${SITE}([^"#]+).*?</p>`, 'g');

/**
 * Gives a response to one of the site's own notes, or to a response, a card for it. That is done as the page is built,
 * and never stored, so that it is gone the moment that the other is hidden.
 */
export function withParentCards(context: Context, note: ShownNote): ShownNote {
  if (!note.html.includes('<p class="context"')) return note;
  const answer = withAnswered(context, note);
  if (answer) return answer;
  const html = note.html.replace(RESPONSE_TO_OWN_NOTE, (line, route: string) => {
    const parent = findNoteByRoute(context, unescapeHtml(route));
    if (!parent || !isListed(parent)) return line;
    const url = permalinkUrl(context.urls, parent);
    const [title = '', excerpt = ''] = [parent.title, parent.excerpt].filter((text): text is string => Boolean(text));
    return line + cardHtml({ url, title, excerpt, author: '', isVideo: false, thumbnail: null }, SITE);
  });
  return { ...note, html };
}
