import { unescapeHtml } from '../../../base/text.js';
import { webAddress } from '../../../core/reader/clean/addresses.js';

const FEED_TYPE = /^application\/(rss\+xml|atom\+xml|rdf\+xml|feed\+json|json)$|^(text|application)\/xml$/i;
/** WordPress offers its API in the same way. */
const NO_FEED = /\/wp-json\/|[?&]rest_route=|oembed/i;

function attributeOf(tag: string, name: string): string {
  const [, ...values] = new RegExp(`\\s${name}\\s*=\\s*(?:"([^"]*)"|'([^']*)'|([^\\s>]+))`, 'i').exec(tag) ?? [];
  return unescapeHtml(values.find(Boolean) ?? '').replaceAll('&#038;', '&');
}

/** The feeds that a page names, with those of comments last. Pages such as YouTube's are too large to parse whole. */
export function feedLinksIn(html: string, url: string): string[] {
  const base = webAddress(attributeOf(/<base\s[^<>]*>/i.exec(html)?.[0] ?? '', 'href'), url) || url;
  const links = (html.match(/<link\s[^<>]*>/gi) ?? []).flatMap((tag) => {
    const [rel = '', type = '', href, title] = ['rel', 'type', 'href', 'title'].map((name) => attributeOf(tag, name));
    const address = webAddress(href, base);
    const isFeed = /\bfeed\b/i.test(rel) || (/\balternate\b/i.test(rel) && FEED_TYPE.test(type));
    return isFeed && address && !NO_FEED.test(address)
      ? { address, isOfComments: /comments/i.test(title + address) }
      : [];
  });
  links.sort((one, other) => Number(one.isOfComments) - Number(other.isOfComments));
  return [...new Set(links.map(({ address }) => address))];
}
