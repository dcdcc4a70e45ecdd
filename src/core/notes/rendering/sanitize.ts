import sanitizeHtml from 'sanitize-html';
import { printable } from '../../../base/text.js';
import { ALLOWED_TAGS, VOID_TAGS } from '../html/tags.js';
import { withScheme } from './html/bare-addresses.js';

const withControls: sanitizeHtml.Transformer = (tagName, attribs) => ({
  tagName,
  attribs: { ...attribs, controls: '', preload: 'metadata' },
});

/** What can scroll sideways has to be reachable by keyboard. */
const focusable: sanitizeHtml.Transformer = (tagName, attribs) => ({ tagName, attribs: { ...attribs, tabindex: '0' } });

const OPTIONS: sanitizeHtml.IOptions = {
  allowedTags: [...ALLOWED_TAGS],
  selfClosing: [...VOID_TAGS],
  allowedAttributes: {
    '*': ['id', 'lang', 'title', 'dir'],
    a: ['href'],
    img: ['src', 'alt', 'width', 'height'],
    audio: ['src', 'controls', 'preload'],
    video: ['src', 'controls', 'preload', 'poster', 'width', 'height'],
    source: ['src', 'type'],
    ol: ['start', 'reversed', 'type'],
    li: ['value'],
    td: ['align', 'colspan', 'rowspan'],
    th: ['align', 'colspan', 'rowspan'],
    time: ['datetime'],
    details: ['open'],
    pre: ['tabindex'],
    table: ['tabindex'],
  },
  allowedClasses: {
    a: ['footnote-back', 'mention'],
    code: ['language-*'],
    li: ['task'],
    ol: ['footnotes', 'long-numbers'],
    span: ['formula', 'block'],
    sup: ['footnote-ref'],
  },
  allowedSchemes: ['http', 'https', 'mailto', 'tel', 'geo', 'xmpp', 'gemini'],
  allowedSchemesByTag: { img: ['http', 'https', 'data'] },
  allowedSchemesAppliedToAttributes: ['href', 'src', 'poster'],
  nestingLimit: 100,
  transformTags: {
    a: (tagName, attribs) => ({
      tagName,
      attribs: attribs.href ? { ...attribs, href: withScheme(attribs.href) } : attribs,
    }),
    img: (tagName, attribs) => ({ tagName, attribs: { alt: '', ...attribs } }),
    pre: focusable,
    table: focusable,
    audio: withControls,
    video: withControls,
  },
};

/** Cleans the owner's HTML. In the result, `<` and `>` occur only as the ends of tags. */
export function sanitize(html: string): string {
  // Twice, because an entity such as `&#1;` decodes to a control character.
  return printable(sanitizeHtml(printable(html), OPTIONS));
}
