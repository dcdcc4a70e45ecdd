import type { IncomingHttpHeaders } from 'node:http';
import { type Dispatcher, request } from 'undici';
import type { Context } from '../../context.js';
import { codeOf, messageOf } from '../../errors.js';
import { VERSION } from '../../package.js';
import { collect } from '../body.js';
import { isWebUrl } from '../urls.js';
import { type Audience, dispatcherFor } from './dispatcher.js';
import { OutboundError } from './error.js';
import { redirectOf } from './redirects.js';
import { type Content, encodeContent } from './request-body.js';
import { decompress, readCapped } from './response-body.js';

export const OUTBOUND_LIMITS = { timeoutMs: 5000, maxBytes: 1024 * 1024, redirects: 10 };
const EXPLANATION_BYTES = 4096;

type Headers = Record<string, string>;

export interface OutboundOptions extends Content {
  /** Default: `owner`. */
  audience?: Audience;
  /** Default: POST with content, and GET without. */
  method?: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** With lower-case names. */
  headers?: Headers;
  /** More headers, made afresh for each hop: a signature covers the address. */
  headersFor?: (hop: { method: string; url: string }) => Headers | Promise<Headers>;
  /** For the whole exchange: all hops and the body. */
  timeoutMs?: number;
  /** Counted after decompression. */
  maxBytes?: number;
  /** Past `maxBytes`, end the body there instead of failing. */
  truncate?: boolean;
  /**
   * With 0, a redirect is returned as it is. That is the rule for requests with an `authorization` header, and the
   * default for all but a GET and a form.
   */
  redirects?: number;
  /** Refuses any hop that is not https. */
  httpsOnly?: boolean;
  signal?: AbortSignal;
}

export interface OutboundResponse<Body = Buffer> {
  status: number;
  headers: IncomingHttpHeaders;
  /** In lower case, without parameters. */
  mediaType: string;
  /** Where the answer came from. */
  url: string;
  /** Every URL that was asked, in order. */
  chain: string[];
  /** It was redirected, and each time for good. */
  isMoved: boolean;
  body: Body;
}

type Site = Pick<Context, 'config'>;

/** The only way to another server. Any status is an answer; no answer is an `OutboundError`. */
export async function fetchOutbound(site: Site, url: string, options: OutboundOptions = {}): Promise<OutboundResponse> {
  const response = await openOutbound(site, url, options);
  return { ...response, body: await collect(response.body) };
}

/** For a message whose receipt is all that counts. The body is only an explanation: cut short, and empty if broken. */
export async function deliverOutbound(site: Site, url: string, options: OutboundOptions): Promise<OutboundResponse> {
  const response = await openOutbound(site, url, { maxBytes: EXPLANATION_BYTES, truncate: true, ...options });
  return { ...response, body: await collect(response.body).catch(() => Buffer.alloc(0)) };
}

/** `fetchOutbound` with the body still to be read. An unread body is dropped at the time limit. */
export async function openOutbound(
  { config }: Site,
  address: string,
  options: OutboundOptions = {},
): Promise<OutboundResponse<AsyncIterable<Buffer>>> {
  const {
    timeoutMs = OUTBOUND_LIMITS.timeoutMs,
    maxBytes = OUTBOUND_LIMITS.maxBytes,
    truncate,
    audience = 'owner',
  } = options;
  const outgoing = describeRequest(config.BASE_URL, options);
  const { method } = outgoing;
  const usualRedirects = method === 'GET' || options.form ? OUTBOUND_LIMITS.redirects : 0;
  const redirects = options.headers?.authorization ? 0 : (options.redirects ?? usualRedirects);
  const deadline = new AbortController();
  const timer = setTimeout(() => deadline.abort(), timeoutMs).unref();
  const signal = options.signal ? AbortSignal.any([deadline.signal, options.signal]) : deadline.signal;
  const chain: string[] = [];
  let [url, isForGood] = [address, true];

  const explain = (cause: unknown): OutboundError => {
    if (cause instanceof OutboundError) return cause;
    const { host } = new URL(url);
    if (deadline.signal.aborted)
      return new OutboundError('timeout', `${host} did not answer within ${timeoutMs / 1000} s.`);
    return new OutboundError('network', `The request to ${host} failed: ${messageOf(cause) || codeOf(cause)}`, {
      cause,
    });
  };

  try {
    for (;;) {
      url = checkedUrl(url, options);
      chain.push(url);
      const sending = request(url, {
        ...outgoing,
        headers: { ...outgoing.headers, ...(await options.headersFor?.({ method, url })) },
        dispatcher: dispatcherFor(config, audience),
        signal,
      });
      const { statusCode: status, headers, body } = await untilAborted(sending, signal);
      // Whoever reads the body still gets its errors; an unread one must not end the process.
      body.on('error', () => {});
      const next = redirects > 0 ? redirectOf({ method, url }, status, headers) : undefined;
      if (next === undefined) {
        const mediaType = String(headers['content-type'] ?? '')
          .replace(/[;,].*/s, '')
          .trim()
          .toLowerCase();
        return {
          status,
          headers,
          mediaType,
          url,
          chain,
          isMoved: chain.length > 1 && isForGood,
          body: readCapped(decompress(body, headers), { maxBytes, truncate }, explain, timer),
        };
      }
      body.destroy();
      if (chain.length > redirects)
        throw new OutboundError('redirects', `${address} redirects more than ${redirects} times.`);
      url = next;
      isForGood &&= status === 301 || status === 308;
    }
  } catch (error) {
    clearTimeout(timer);
    throw explain(error);
  }
}

function checkedUrl(text: string, { httpsOnly }: OutboundOptions): string {
  const url = isWebUrl(text) ? new URL(text) : undefined;
  if (!url || url.username || url.password || (httpsOnly && url.protocol !== 'https:')) {
    throw new OutboundError(
      'refused',
      `"${text.slice(0, 200)}" is not ${httpsOnly ? 'an https' : 'a plain web'} address.`,
    );
  }
  url.hash = '';
  return url.href;
}

function describeRequest(
  baseUrl: string,
  options: OutboundOptions,
): Pick<Dispatcher.RequestOptions, 'method' | 'body'> & { headers: Headers } {
  const content = encodeContent(options);
  return {
    method: options.method ?? (content ? 'POST' : 'GET'),
    body: content?.body,
    headers: {
      'user-agent': `StarPunk/${VERSION} (${options.audience === 'peer' ? 'Webmention; ' : ''}+${baseUrl})`,
      'accept-encoding': 'gzip, br',
      ...(content?.type && { 'content-type': content.type }),
      ...options.headers,
    },
  };
}

/** undici heeds the signal only once it is connected. */
function untilAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    signal.addEventListener('abort', abort);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
