import { escapeHtml } from '../../dist/base/text.js';

/** RSS with an item for each of `items`, the latest first: a name, or `{ name, guid, link, html, time, more }`. */
export function rss(items, head = '') {
  const written = items.map((item, at) => {
    const {
      name,
      guid = name,
      link = `/posts/${name}`,
      html = name,
      time,
      more = '',
    } = item.name ? item : { name: item };
    const date =
      time === 0 ? '' : `<pubDate>${new Date(time ?? Date.now() - (at + 1) * 60_000).toUTCString()}</pubDate>`;
    const text = `<description>${escapeHtml(`<p>${html}</p>`)}</description>`;
    return `<item><guid isPermaLink="false">${guid}</guid><link>${link}</link>${date}${text}${more}</item>`;
  });
  return `<rss version="2.0"><channel><title>Ada's blog</title><link>/</link>${head}${written.join('')}</channel></rss>`;
}

/** As a page of `startPeer`. */
export const served = (body, headers) => ({ body, headers: { 'Content-Type': 'application/rss+xml', ...headers } });
