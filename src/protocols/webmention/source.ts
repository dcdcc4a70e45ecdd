import type { Context } from '../../base/context.js';
import { runGuarded, TooComplex } from '../../base/guard/guard.js';
import { OutboundError } from '../../base/http/outbound/error.js';
import { fetchOutbound, OUTBOUND_LIMITS, type OutboundResponse } from '../../base/http/outbound/fetch.js';
import { isHtml } from '../../base/http/outbound/link-discovery.js';
import { pageText } from '../../base/http/outbound/page-text.js';
import { isSuccess } from '../../base/jobs/peer-answer.js';
import type { Reading } from '../../core/responses/response.js';
import type { FetchedPage } from './page.js';
import { type Finding, READ_AUTHOR, READ_SOURCE } from './read-source.js';

export function fetchPage(context: Context, url: string, signal: AbortSignal): Promise<OutboundResponse> {
  const headers = { accept: 'text/html, application/xhtml+xml, application/json;q=0.5, text/plain;q=0.4' };
  return fetchOutbound(context, url, { audience: 'peer', headers, truncate: true, signal });
}

function pageOf(response: OutboundResponse, url: string): FetchedPage {
  const { mediaType } = response;
  const format = isHtml(response) || !mediaType ? 'html' : /[/+]json$/.test(mediaType) ? 'json' : 'text';
  return { url, text: pageText(response), format };
}

/** The name on an author's own page. A mention is good without it. */
async function lookUpName(context: Context, authorUrl: string, signal: AbortSignal): Promise<string> {
  try {
    const response = await fetchPage(context, authorUrl, signal);
    if (!isSuccess(response) || !isHtml(response)) return '';
    return await runGuarded(READ_AUTHOR, pageOf(response, response.url));
  } catch (error) {
    if (error instanceof OutboundError || error instanceof TooComplex) return '';
    throw error;
  }
}

/** What a fetched source says about the target, or why it says nothing. */
export async function examineSource(
  context: Context,
  response: OutboundResponse,
  { url, target }: { url: string; target: string },
  signal: AbortSignal,
): Promise<Reading | 'gone' | 'unlinked'> {
  const finding: Finding = await runGuarded(READ_SOURCE, { page: pageOf(response, url), target }).catch((error) => {
    throw error instanceof TooComplex ? new OutboundError('too-large', 'The source is too complex to read.') : error;
  });
  // The link may be in the part that was cut off, so this is no reason to remove a mention.
  if (finding === 'unlinked' && response.body.length >= OUTBOUND_LIMITS.maxBytes) {
    throw new OutboundError('too-large', `The first ${OUTBOUND_LIMITS.maxBytes} bytes of the source have no link.`);
  }
  if (typeof finding === 'string') return finding;
  const { reading, authorPage } = finding;
  const name = authorPage && (await lookUpName(context, authorPage, signal));
  return name ? { ...reading, authorName: name } : reading;
}
