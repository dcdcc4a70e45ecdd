import type { Context } from '../../../base/context.js';
import { UserError } from '../../../base/errors.js';
import { OutboundError } from '../../../base/http/outbound/error.js';
import { fetchOutbound, type OutboundResponse } from '../../../base/http/outbound/fetch.js';
import { type Outcome, TryLater } from '../../../base/jobs/job.js';
import { mayPass } from '../../../base/jobs/peer-answer.js';
import { unescapeHtml } from '../../../base/text.js';
import { ACTIVITY_JSON, type Document, idOf, isSameOrigin, parseDocument, STREAMS } from '../vocabulary.js';
import { signedRequest } from './signing.js';

/** The server answered, but not with what was asked for. A `status` of 200 means an ordinary page. */
export class NoDocument extends UserError {
  constructor(
    message: string,
    readonly status: number = 200,
  ) {
    super(message);
  }
}

/** Whether a look-up that failed in this way may work later. */
export function isPassing(error: unknown): boolean {
  if (error instanceof NoDocument) return mayPass(error.status);
  return error instanceof OutboundError && (error.reason === 'timeout' || error.reason === 'network');
}

/** For a job whose look-up has failed: it ends, unless the document may be there later. */
export function skipOrRetry(error: unknown): Outcome {
  if (!(error instanceof NoDocument)) throw error;
  if (isPassing(error)) throw new TryLater(error.message);
  return { state: 'skipped', result: error.message };
}

/** Every request is signed, because some servers show nothing otherwise. */
function get(context: Context, url: string, signal?: AbortSignal): Promise<OutboundResponse> {
  return fetchOutbound(context, url, { ...signedRequest(context), redirects: 3, truncate: true, signal });
}

/** Plain JSON or JSON-LD does not count: that could be a file which some user of the server uploaded. */
function isActivityPub({ mediaType, headers }: OutboundResponse): boolean {
  if (mediaType !== 'application/ld+json') return mediaType === ACTIVITY_JSON;
  const [, quoted, bare = ''] = /;\s*profile=(?:"([^"]*)"|([^\s;]*))/i.exec(String(headers['content-type'])) ?? [];
  return (quoted ?? bare).split(' ').includes(STREAMS);
}

function documentIn(response: OutboundResponse): Document {
  const { status, body, url } = response;
  if (status !== 200) throw new NoDocument(`${url} answered ${status}.`, status);
  const document = isActivityPub(response) ? parseDocument(body) : undefined;
  if (!document) throw new NoDocument(`${url} is not on the fediverse.`);
  return document;
}

/** The document with this id, from its own server. */
export async function fetchDocument(context: Context, id: string, signal?: AbortSignal): Promise<Document> {
  const response = await get(context, id, signal);
  const document = documentIn(response);
  if (document.id === id && isSameOrigin(response.url, id)) return document;
  throw new NoDocument(`${id} answered with another document than its own.`);
}

/** The address in a page's `rel="alternate"` link to its ActivityPub document, in a header or in the HTML. */
function alternateOf({ headers, body, mediaType, url }: OutboundResponse): string | undefined {
  const isWanted = (link: string): boolean => /\balternate\b/i.test(link) && /application\/activity\+json/i.test(link);
  const inHeader = String(headers.link ?? '')
    .split(/,\s*(?=<)/)
    .find(isWanted);
  const inHtml =
    mediaType === 'text/html'
      ? body
          .toString()
          .match(/<link\s[^<>]*>/gi)
          ?.find(isWanted)
      : undefined;
  const href = /<([^<>]*)>/.exec(inHeader ?? '')?.[1] ?? /\shref\s*=\s*["']?([^\s"'>]+)/i.exec(inHtml ?? '')?.[1];
  return href && URL.canParse(href, url) ? new URL(unescapeHtml(href), url).href : undefined;
}

/** The document behind an address that a person would copy, which is seldom its id. */
export async function discoverDocument(context: Context, url: string, signal?: AbortSignal): Promise<Document> {
  let response = await get(context, url, signal);
  const alternate = isActivityPub(response) ? undefined : alternateOf(response);
  if (alternate) response = await get(context, alternate, signal);
  const document = documentIn(response);
  const id = idOf(document);
  if (!id) throw new NoDocument(`${url} is not on the fediverse.`);
  return isSameOrigin(response.url, id) ? document : fetchDocument(context, id, signal);
}
