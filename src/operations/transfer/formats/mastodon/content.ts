import { isWebUrl } from '../../../../base/http/urls.js';
import { escapeHtml } from '../../../../base/text.js';
import type { Value } from '../../../../core/notes/properties.js';
import { decodeEntities } from '../../../../protocols/feeds/reading/plain.js';
import { plainToMarkdown, type Span } from '../../text/plain.js';

/** Mastodon writes no other tags. Its forks may. */
const OTHER_MARKUP = /<(?!\/?(p|br|a|span)[\s/>])/i;
const LINK = /<a\s([^<>]*)>((?:[^<]|<\/?span\b[^<>]*>)*)<\/a>/i;

function textOf(html: string): string {
  const lines = html
    .replace(/\s+/g, (space) => (space.includes('\n') ? ' ' : space))
    .replace(/<br\s*\/?> ?/gi, '\n')
    .replace(/<\/p> ?/gi, '\n\n');
  return decodeEntities(lines.replace(/<[^<>]*>/g, ''));
}

function link(attributes: string, inner: string): Span {
  const url = decodeEntities(/href=["']([^"]*?)["'](?=\s|$)/i.exec(attributes)?.[1] ?? '');
  const text = textOf(inner);
  // A hashtag leads to our own tag page from now on.
  if (!isWebUrl(url) || /^#\S+$/.test(text)) return text;
  return { text: inner.includes('invisible') ? url : text || url, url };
}

/** A post's HTML as the plain text that its author typed, where that loses nothing. A poll's options follow it. */
export function postContent(html: string, options: string[]): Value {
  if (OTHER_MARKUP.test(html)) {
    const items = options.map((option) => `<li>${escapeHtml(option)}</li>`).join('');
    return { html: html + (items && `<ul>${items}</ul>`) };
  }
  const parts = html.split(LINK);
  const spans = parts.flatMap((part, index): Span[] => {
    if (index % 3 === 0) return [textOf(part)];
    return index % 3 === 1 ? [link(part, parts[index + 1] ?? '')] : [];
  });
  const poll = options.map((option) => `- ${plainToMarkdown([option])}`).join('\n');
  return [plainToMarkdown(spans), poll].filter(Boolean).join('\n\n');
}
