import { pipeline } from 'node:stream/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createGzip } from 'node:zlib';
import type { FastifyReply } from 'fastify';
import type { Context } from '../../base/context.js';
import { claimLastModified } from '../../base/db/generation.js';
import { codeOf } from '../../base/errors.js';
import { notFound } from '../../base/http/errors.js';
import { FEED_FORMATS, type FeedFormat, feedRoute } from '../../base/http/feed-urls.js';
import { linkHeader } from '../../base/http/headers.js';
import { TIMEOUTS_MS } from '../../base/http/serving/listener.js';
import { accepts, entityTag, isNotModified, type Page, publicHeaders } from '../../base/http/serving/representation.js';
import type { ResponseCache } from '../../base/http/serving/response-cache.js';
import { VERSION } from '../../base/package.js';
import { findListedTag, tagKey } from '../../core/notes/tags.js';
import { settingOf } from '../../core/settings/admin-settings.js';
import { feedDocument } from './document.js';

/** A longer feed is not kept, but streamed to each reader. */
const CACHED_FEED_BYTES = 1024 * 1024;

/** Each reader of such a feed pays for its compression, and the default level takes twice as long as building it. */
const QUICKLY = { level: 1 };

export async function sendFeed(
  context: Context,
  cache: ResponseCache,
  reply: FastifyReply,
  format: FeedFormat,
  tagName?: string,
): Promise<void> {
  const { db, urls, config } = context;
  const route = feedRoute(format, tagName && tagKey(tagName));
  const earlier = cache.validate();
  if (cache.sendKept(reply, route)) return;

  const claimed = await claimLastModified(db);
  const generation = cache.validate();
  if (cache.sendKept(reply, route)) return;
  const lastModified = generation === earlier ? claimed : undefined;
  const tag = tagName === undefined ? undefined : findListedTag(db, tagName);
  if (tagName !== undefined && !tag) throw notFound();

  const links = [{ rel: 'self', href: urls.absolute(feedRoute(format, tag?.tag)) }];
  const hub = settingOf(context, 'WEBSUB_HUB');
  if (hub) links.push({ rel: 'hub', href: hub });
  const headers = { Link: linkHeader(links), 'Access-Control-Allow-Origin': '*' };
  const page = { type: `${FEED_FORMATS[format].type}; charset=utf-8`, headers, lastModified };

  const document = feedDocument(context, format, tag);
  const { chunks, isWhole } = context.stopwatch.time('feed', format, () => readOpening(document));
  if (isWhole) return cache.send(reply, lastModified && route, { ...page, body: Buffer.concat(chunks) });

  // The body is not known before it is sent, so the tag is made of all that decides it.
  const etag = entityTag(`${VERSION} ${generation} ${config.RSS_ITEM_LIMIT} ${entityTag(chunks[0] ?? '')}`);
  await stream(context, reply, page, etag, async function* () {
    while (chunks.length > 0) yield chunks.shift();
    for (const piece of document) {
      yield piece;
      // A fast reader never pushes back, and would keep the worker to itself.
      await nextTurn();
    }
  });
}

function readOpening(document: Generator<string>): { chunks: Buffer[]; isWhole: boolean } {
  const chunks: Buffer[] = [];
  for (let bytes = 0; bytes <= CACHED_FEED_BYTES; ) {
    const piece = document.next();
    if (piece.done) return { chunks, isWhole: true };
    const chunk = Buffer.from(piece.value);
    chunks.push(chunk);
    bytes += chunk.length;
  }
  return { chunks, isWhole: false };
}

async function stream(
  { log }: Context,
  reply: FastifyReply,
  page: Omit<Page, 'body'>,
  etag: string,
  body: () => AsyncGenerator<string | Buffer | undefined>,
): Promise<void> {
  const request = reply.request.raw;
  const response = reply.hijack().raw;
  const headers = publicHeaders(page, etag);
  if (isNotModified(request, etag, page.lastModified)) return void response.writeHead(304, headers).end();

  const gzip = accepts(request, 'gzip');
  response.writeHead(200, { ...headers, 'Content-Type': page.type, ...(gzip && { 'Content-Encoding': 'gzip' }) });
  if (request.method === 'HEAD') return void response.end();
  response.setTimeout(TIMEOUTS_MS.stall, () => response.destroy());
  try {
    await (gzip ? pipeline(body, createGzip(QUICKLY), response) : pipeline(body, response));
  } catch (error) {
    if (codeOf(error) !== 'ERR_STREAM_PREMATURE_CLOSE') log.warn({ err: error }, 'A feed was cut short');
  }
}
