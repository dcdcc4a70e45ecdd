import sanitizeHtml from 'sanitize-html';
import { printable } from '../../../base/text.js';
import { ALLOWED_TAGS, VOID_TAGS } from '../../notes/html/tags.js';

/** What can scroll sideways has to be reachable by keyboard. */
const FOCUSABLE = { tabindex: '0' };
const ON_A_TAP = { controls: '', preload: 'none' };

const OPTIONS: sanitizeHtml.IOptions = {
  allowedTags: ALLOWED_TAGS.filter((name) => name !== 'source'),
  selfClosing: [...VOID_TAGS],
  allowedAttributes: {
    '*': ['id', 'lang', 'title', 'dir'],
    a: ['href'],
    img: ['src', 'alt', 'width', 'height'],
    audio: ['src', 'controls', 'preload'],
    video: ['src', 'controls', 'preload', 'poster', 'width', 'height'],
    ol: ['start', 'reversed', 'type'],
    li: ['value'],
    td: ['align', 'colspan', 'rowspan'],
    th: ['align', 'colspan', 'rowspan'],
    details: ['open'],
    pre: ['tabindex'],
    table: ['tabindex'],
  },
  allowedClasses: { img: ['post-emoji'], ol: ['long-numbers'], span: ['formula', 'block'] },
  allowedSchemes: ['http', 'https'],
  allowedSchemesByTag: { a: ['http', 'https', 'mailto'] },
  allowedSchemesAppliedToAttributes: ['href', 'src', 'poster'],
  nestingLimit: 100,
  transformTags: {
    pre: sanitizeHtml.simpleTransform('pre', FOCUSABLE),
    table: sanitizeHtml.simpleTransform('table', FOCUSABLE),
    audio: sanitizeHtml.simpleTransform('audio', ON_A_TAP),
    video: sanitizeHtml.simpleTransform('video', ON_A_TAP),
  },
};

/** The last word on what a post may hold. In the result, `<` and `>` occur only as the ends of tags. */
export function keepAllowed(html: string): string {
  return printable(sanitizeHtml(html, OPTIONS)).trim();
}
