import sanitizeHtml from 'sanitize-html';
import { cleanLine, clip, escapeHtml, printable } from '../../base/text.js';
import { withFormulaSources } from '../notes/formulas.js';
import { textOfHtml } from '../notes/reading/text.js';
import { cleanReaction } from './emoji.js';
import { isPlainUrl, MAX_URL_LENGTH } from './plain-url.js';
import { isReaction, MAX_REPLY_LENGTH, type Reading } from './response.js';

/** In characters. `excerpt` is for a page that only links to the note, `markup` for a reply with its tags. */
export const RESPONSE_LENGTHS = { name: 100, title: 200, excerpt: 280, text: MAX_REPLY_LENGTH, markup: 8000 };

const MAX_ALIASES = 10;

/** These become paragraphs afterwards: sanitize-html's own renaming can leave a later tag unclosed. */
const BLOCKS = 'div h1 h2 h3 h4 h5 h6 dt dd tr figcaption'.split(' ');
const BLOCK_TAG = new RegExp(`<(/?)(?:${BLOCKS.join('|')})>`, 'g');

/** Without these, 10⁶ would read 106, and a spoiler would lie open. */
const MEANINGFUL = 'sub sup details summary math annotation'.split(' ');

/** No element here loads anything, and no attribute survives but a link's address and a list's numbers. */
const OPTIONS: sanitizeHtml.IOptions = {
  allowedTags: [...'a b blockquote br code del em i li ol p pre q s strong ul'.split(' '), ...BLOCKS, ...MEANINGFUL],
  allowedAttributes: { a: ['href', 'rel'], ol: ['start', 'reversed'], li: ['value'] },
  nonTextTags: ['script', 'style', 'textarea', 'option', 'noscript', 'template', 'iframe', 'svg', 'title', 'xmp'],
  nestingLimit: 10,
  transformTags: {
    a: (tagName, { href = '' }): sanitizeHtml.Tag => ({
      tagName,
      attribs: isPlainUrl(href) ? { href: new URL(href).href, rel: 'nofollow ugc noreferrer' } : {},
    }),
  },
  // A link with no text would be one that the owner approves unseen.
  exclusiveFilter: ({ tag, text, attribs }) =>
    ((tag !== 'br' && !text.trim()) || (tag === 'a' && !attribs.href)) && 'excludeTag',
};

function cleanHtml(html: string, isExcerpt: boolean): string {
  const clean = withFormulaSources(printable(sanitizeHtml(printable(html), OPTIONS)))
    .replace(/<\/?(math|annotation)>/g, '')
    .replace(BLOCK_TAG, '<$1p>')
    .replace(/(<br \/>\s*){3,}/g, '<br /><br />')
    .replace(/\n\s*\n/g, '\n\n')
    .trim();
  const text = textOfHtml(clean);
  if (!text) return '';
  if (!isExcerpt && text.length <= RESPONSE_LENGTHS.text && clean.length <= RESPONSE_LENGTHS.markup) return clean;
  return escapeHtml(clip(text, isExcerpt ? RESPONSE_LENGTHS.excerpt : RESPONSE_LENGTHS.text));
}

/** Makes a stranger's words safe to store and show. What is clean already stays as it is. */
export function cleanReading(reading: Reading): Reading {
  const { type, rsvp, authorName, authorUrl, title, html, publishedAt, warning = '', aliases = [] } = reading;
  const { authorFace = '', inReplyTo = '' } = reading;
  const reaction = type === 'like' && cleanReaction(reading.reaction ?? '');
  const isQuote = type === 'mention' && reading.isQuote;
  const hasWords = !isReaction(reading);
  return {
    type,
    rsvp: type === 'rsvp' ? rsvp : null,
    authorName: cleanLine(authorName, RESPONSE_LENGTHS.name),
    authorUrl: isPlainUrl(authorUrl) ? new URL(authorUrl).href : '',
    ...(isPlainUrl(authorFace) && { authorFace: new URL(authorFace).href }),
    title: hasWords ? cleanLine(title, RESPONSE_LENGTHS.title) : '',
    html: hasWords ? cleanHtml(html, type === 'mention' && !isQuote) : '',
    publishedAt,
    ...(reaction && { reaction }),
    ...(isQuote && { isQuote }),
    inReplyTo: hasWords && inReplyTo.length <= MAX_URL_LENGTH ? printable(inReplyTo) : '',
    warning: hasWords ? cleanLine(warning, RESPONSE_LENGTHS.title) : '',
    aliases: [...new Set(aliases.filter(isPlainUrl).map((url) => new URL(url).href))].slice(0, MAX_ALIASES),
  };
}
