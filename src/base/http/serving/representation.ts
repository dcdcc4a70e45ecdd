import { hash } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { PUBLIC_CACHING, SAFE_HEADERS } from '../headers.js';

/** A public response: the same for every reader. */
export interface Page {
  type: string;
  body: string | Buffer;
  headers?: Record<string, string | string[]>;
  lastModified?: Date;
  /** The routes of other pages. When one of those is outdated, so is this. */
  drawsOn?: string[];
}

export type Encoding = 'br' | 'gzip' | 'identity';

/** With its headers, this fits in the ten packets that TCP sends before it waits, compressed or not. */
const ONE_FLIGHT_BYTES = 12_000;
const RARE_READS = 3;
const FRESH_MS = 5000;
const WORTH_COMPRESSING = 512;
/** Small enough for Node's pool of buffers. The result is a slice that keeps its whole chunk alive. */
const CHUNK_BYTES = 2048;
/** Higher levels save a few per cent and cost many times the time, at each change of the site. */
const BROTLI = {
  chunkSize: CHUNK_BYTES,
  params: { [constants.BROTLI_PARAM_QUALITY]: 5, [constants.BROTLI_PARAM_LGWIN]: 18 },
};

export function accepts(request: IncomingMessage, encoding: Encoding): boolean {
  const offers = request.headers['accept-encoding']?.toLowerCase().split(',') ?? [];
  return offers.some((offer) => offer.split(';')[0]?.trim() === encoding && !/;\s*q=0(\.0*)?\s*$/.test(offer));
}

/** Weak, because one tag serves every encoding. */
export function entityTag(content: string | Buffer): string {
  return `W/"${hash('sha1', content, 'base64url').slice(0, 20)}"`;
}

const PUBLIC_HEADERS = { ...SAFE_HEADERS, 'Cache-Control': PUBLIC_CACHING, Vary: 'Accept-Encoding' };

export function publicHeaders(page: Omit<Page, 'body'>, etag: string): Record<string, string | string[]> {
  const headers: Record<string, string | string[]> = Object.assign({ ETag: etag }, PUBLIC_HEADERS, page.headers);
  if (page.lastModified) headers['Last-Modified'] = page.lastModified.toUTCString();
  return headers;
}

export function isNotModified({ headers }: IncomingMessage, etag: string, lastModified?: Date): boolean {
  const tags = headers['if-none-match'];
  if (tags !== undefined) return tags === '*' || tags.includes(etag.slice('W/'.length));
  const since = headers['if-modified-since'];
  return since !== undefined && lastModified !== undefined && Date.parse(since) >= lastModified.getTime();
}

interface Variant {
  body: Buffer;
  head: string[];
}

/** A page as finished bytes and headers. Each encoding is made once, when a reader first asks for it. */
export class Representation {
  readonly #body: Buffer;
  readonly #etag: string;
  readonly #type: string;
  readonly #lastModified: Date | undefined;
  readonly #head: string[] = [];
  readonly #variants: Partial<Record<Encoding, Variant>> = {};

  reads = 0;
  /** For monitoring: how long the last hit took that was timed. */
  hitMs = 0;

  /** `name` is the route that made it, such as `GET /notes/:slug`. */
  constructor(
    page: Page,
    readonly name: string,
  ) {
    this.#body = typeof page.body === 'string' ? Buffer.from(page.body) : page.body;
    this.#etag = entityTag(this.#body);
    this.#type = page.type;
    this.#lastModified = page.lastModified;
    for (const [name, value] of Object.entries(publicHeaders(page, this.#etag))) {
      if (typeof value === 'string') this.#head.push(name, value);
      else for (const line of value) this.#head.push(name, line);
    }
  }

  /** An upper estimate of its memory, with room for the headers and both compressed forms. */
  get bytes(): number {
    return this.#body.length * 2 + CHUNK_BYTES * 2;
  }

  /**
   * Returns the size of the body that it sent. Compressing costs as much as building, so a busy worker does not spend
   * that on a small page until it proves to be read often.
   */
  send(request: IncomingMessage, response: ServerResponse, isBusy = false): number {
    this.reads++;
    if (isNotModified(request, this.#etag, this.#lastModified)) {
      response.writeHead(304, this.#dated(this.#head)).end();
      return 0;
    }
    const isRarelyRead = this.reads <= RARE_READS && this.#body.length <= ONE_FLIGHT_BYTES;
    const encoding = isBusy && isRarelyRead ? 'identity' : this.#negotiate(request);
    this.#variants[encoding] ??= this.#encode(encoding);
    const { head, body } = this.#variants[encoding];
    response.writeHead(200, this.#dated(head)).end(body);
    return body.length;
  }

  /** Node's own Date header is renewed by a timer, so on a busy worker it can be older than a fresh change. */
  #dated(head: string[]): string[] {
    const isFresh = this.#lastModified && Date.now() - this.#lastModified.getTime() < FRESH_MS;
    return isFresh ? [...head, 'Date', new Date().toUTCString()] : head;
  }

  #negotiate(request: IncomingMessage): Encoding {
    if (this.#body.length < WORTH_COMPRESSING || !request.headers['accept-encoding']) return 'identity';
    if (accepts(request, 'br')) return 'br';
    return accepts(request, 'gzip') ? 'gzip' : 'identity';
  }

  #encode(encoding: Encoding): Variant {
    const head = [...this.#head, 'Content-Type', this.#type];
    let body = this.#body;
    if (encoding !== 'identity') {
      body = encoding === 'br' ? brotliCompressSync(body, BROTLI) : gzipSync(body, { chunkSize: CHUNK_BYTES });
      head.push('Content-Encoding', encoding);
    }
    head.push('Content-Length', String(body.length));
    return { head, body };
  }
}
