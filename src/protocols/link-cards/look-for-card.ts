import type { Context } from '../../base/context.js';
import { runGuarded } from '../../base/guard/guard.js';
import { fetchOutbound, type OutboundResponse } from '../../base/http/outbound/fetch.js';
import { isHtml } from '../../base/http/outbound/link-discovery.js';
import { pageText } from '../../base/http/outbound/page-text.js';
import { fetchPicture } from '../../base/http/outbound/picture.js';
import { failOrRetry, isSuccess } from '../../base/jobs/peer-answer.js';
import { findCard, type NewCard } from '../../core/cards/store.js';
import { makeThumbnail } from '../../core/cards/thumbnail.js';
import { knownOembed, readOembed } from './oembed.js';
import { type PageReading, READ_PAGE } from './read-page.js';
import { refreshTarget } from './refresh.js';
import { bare } from './titles.js';

const MAX_REFRESHES = 4;
const WALL = 'The site shows a consent, log-in, bot-check or error page instead.';

interface Visit {
  response: OutboundResponse;
  reading: PageReading;
}

/** An embedded player says nothing of its video. The video's own page does. */
export function pageAddress(url: string): string {
  return url
    .replace(
      /^https?:\/\/(?:www\.)?youtube(?:-nocookie)?\.com\/embed\/([\w-]{11})(?:[?#].*)?$/,
      'https://www.youtube.com/watch?v=$1',
    )
    .replace(/^https?:\/\/player\.vimeo\.com\/video\/(\d+)(?:[?#].*)?$/, 'https://vimeo.com/$1');
}

const isPage = (response: OutboundResponse): boolean => !response.mediaType || isHtml(response);

async function read(response: OutboundResponse, chain: string[]): Promise<PageReading> {
  const { url, status, headers } = response;
  if (!isSuccess(response) || !isPage(response)) return {};
  // Firewalls send their checks as "accepted".
  if (status === 202) return { wall: [] };
  const next = refreshTarget([headers.refresh].flat()[0], url);
  return next ? { next } : runGuarded(READ_PAGE, { url, chain, html: pageText(response) });
}

/** Goes where a browser would end up. */
async function visit(context: Context, address: string, signal: AbortSignal): Promise<Visit> {
  const headers = { accept: 'text/html, application/xhtml+xml, */*;q=0.1' };
  const chain: string[] = [];
  for (let url = address, refreshes = 0; ; refreshes++) {
    const response = await fetchOutbound(context, url, { audience: 'peer', headers, truncate: true, signal });
    chain.push(...response.chain);
    const reading = await read(response, chain);
    if (!reading.next || chain.includes(reading.next) || refreshes === MAX_REFRESHES) return { response, reading };
    url = reading.next;
  }
}

/** A former card goes with a page that is gone, and if it turns out to have shown the wall. */
function explain({ db }: Context, url: string, { response, reading }: Visit): NewCard | string {
  if (!isSuccess(response)) {
    const { result } = failOrRetry('The page', response);
    return [404, 410].includes(response.status) ? { state: 'unreadable', problem: result } : result;
  }
  if (!isPage(response)) return 'The address is not that of a web page.';
  if (!reading.wall) return 'The page has no readable title or description of its own.';
  const former = bare(findCard(db, url)?.title ?? '');
  return reading.wall.map(bare).includes(former) ? { state: 'unreadable', problem: WALL } : WALL;
}

/** The card for an address, or why there is none. */
export async function lookForCard(context: Context, url: string, signal: AbortSignal): Promise<NewCard | string> {
  const address = pageAddress(url);
  const visited = await visit(context, address, signal);
  const { reading, response } = visited;
  const oembed = !reading.text && (reading.oembed ?? [address, ...response.chain].map(knownOembed).find(Boolean));
  const { text, image } = oembed ? await readOembed(context, oembed, signal) : reading;
  if (!text) return explain(context, url, visited);
  const picture = image ? await fetchPicture(context, image, signal) : undefined;
  return { state: 'shown', text, thumbnail: picture && (await makeThumbnail(context, picture)) };
}
