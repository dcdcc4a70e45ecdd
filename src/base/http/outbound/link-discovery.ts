import { load } from 'cheerio';
import { runGuarded, TooComplex } from '../../guard/guard.js';
import type { Link } from '../headers.js';
import { linksFor, parseLinkHeader } from '../link-header.js';
import { OutboundError } from './error.js';
import type { OutboundResponse } from './fetch.js';
import { pageText } from './page-text.js';
import { escapeRawBytes } from './redirects.js';

export interface DiscoveredLink extends Link {
  /** The href before it was made absolute. */
  written: string;
  place: 'header' | 'html';
}

/** IndieAuth counts `<link>` only; Webmention `<a>` too. */
type Elements = 'link' | 'link, a';

export function isHtml({ mediaType }: Pick<OutboundResponse, 'mediaType'>): boolean {
  return mediaType === 'text/html' || mediaType === 'application/xhtml+xml';
}

export function readHtmlLinks(page: { text: string; elements: Elements }): { links: Link[]; base?: string } {
  const $ = load(page.text);
  const links = $(page.elements)
    .toArray()
    .flatMap(({ attribs: { rel, href } }) => (rel && href !== undefined ? linksFor(rel, href) : []));
  return { links, base: $('base[href]').attr('href') };
}

function resolve(links: Link[], base: string, place: DiscoveredLink['place']): DiscoveredLink[] {
  return links
    .filter(({ href }) => URL.canParse(href, base))
    .map(({ rel, href }) => ({ rel, href: new URL(href, base).href, written: href, place }));
}

/** A page's links, absolute and in order of precedence: its `Link` headers, then its HTML in document order. */
export async function linksOf(response: OutboundResponse, elements: Elements): Promise<DiscoveredLink[]> {
  const { headers, url } = response;
  const inHeaders = resolve([headers.link ?? []].flat().map(escapeRawBytes).flatMap(parseLinkHeader), url, 'header');
  if (!isHtml(response)) return inHeaders;
  try {
    const { links, base } = await runGuarded(
      { module: import.meta.url, run: readHtmlLinks },
      { text: pageText(response), elements },
    );
    return [...inHeaders, ...resolve(links, base && URL.canParse(base, url) ? new URL(base, url).href : url, 'html')];
  } catch (error) {
    if (!(error instanceof TooComplex)) throw error;
    if (inHeaders.length > 0) return inHeaders;
    throw new OutboundError('too-large', `The HTML at ${url} is too complex to read.`);
  }
}
