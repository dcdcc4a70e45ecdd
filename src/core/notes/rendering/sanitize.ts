import sanitizeHtml from 'sanitize-html';
import { printable } from '../../../base/text.js';

export const VOID_TAGS: readonly string[] = ['br', 'hr', 'img', 'source', 'wbr'];
export const ALLOWED_TAGS: readonly string[] = [
  ...VOID_TAGS,
  ...'a abbr b bdi cite code del dfn em i ins kbd mark q rp rt ruby s samp small span strong sub sup time u var'.split(
    ' ',
  ),
  ...'blockquote dd details div dl dt figcaption figure h1 h2 h3 h4 h5 h6 li ol p pre summary ul'.split(' '),
  ...'audio caption table tbody td tfoot th thead tr video'.split(' '),
];

const withControls: sanitizeHtml.Transformer = (tagName, attribs) => ({
  tagName,
  attribs: { ...attribs, controls: '', preload: 'metadata' },
});

/** Pages load nothing from a third party, but an embed should not vanish either. */
const asLink: sanitizeHtml.Transformer = (_tag, { src = '', title }) => ({
  tagName: 'a',
  attribs: { href: src },
  text: title || src,
});

/** What can scroll sideways has to be reachable by keyboard. */
const focusable: sanitizeHtml.Transformer = (tagName, attribs) => ({ tagName, attribs: { ...attribs, tabindex: '0' } });

const OPTIONS: sanitizeHtml.IOptions = {
  allowedTags: [...ALLOWED_TAGS],
  selfClosing: [...VOID_TAGS],
  allowedAttributes: {
    '*': ['lang', 'title', 'dir'],
    a: ['href'],
    img: ['src', 'alt', 'width', 'height'],
    audio: ['src', 'controls', 'preload'],
    video: ['src', 'controls', 'preload', 'poster', 'width', 'height'],
    source: ['src', 'type'],
    ol: ['start', 'reversed'],
    td: ['align', 'colspan', 'rowspan'],
    th: ['align', 'colspan', 'rowspan'],
    time: ['datetime'],
    details: ['open'],
    pre: ['tabindex'],
    table: ['tabindex'],
  },
  allowedClasses: { code: ['language-*'], li: ['task'] },
  allowedSchemes: ['http', 'https', 'mailto', 'tel', 'geo', 'xmpp', 'gemini'],
  allowedSchemesByTag: { img: ['http', 'https', 'data'] },
  allowedSchemesAppliedToAttributes: ['href', 'src', 'poster'],
  nestingLimit: 100,
  transformTags: {
    // The page's one h1 is the title.
    h1: 'h2',
    img: (tagName, attribs) => ({ tagName, attribs: { alt: '', ...attribs } }),
    pre: focusable,
    table: focusable,
    audio: withControls,
    video: withControls,
    iframe: asLink,
  },
};

/** Cleans the owner's HTML. In the result, `<` and `>` occur only as the ends of tags. */
export function sanitize(html: string): string {
  // Twice, because an entity such as `&#1;` decodes to a control character.
  return printable(sanitizeHtml(printable(html), OPTIONS));
}
