import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import pLimit from 'p-limit';
import type { Context } from '../../../base/context.js';
import { codeOf, Unavailable, UserError } from '../../../base/errors.js';
import { OutboundError } from '../../../base/http/outbound/error.js';
import { type OutboundResponse, openOutbound } from '../../../base/http/outbound/fetch.js';
import { retryAfterMs } from '../../../base/jobs/peer-answer.js';
import { sizeInWords } from '../../../base/quantities.js';
import type { Source } from '../../../core/following/source.js';
import { useCache, writeCache } from '../../../core/reader/cache/cache.js';
import { findFeeds } from '../finding/find.js';
import { readFeed } from '../reading/read-feed.js';
import { FEED_LIMITS, feedRequest, statusInWords } from '../request.js';
import { type FeedState, readState, storeState } from './state.js';
import { takeIn, updateSource } from './taking-in.js';
import { afterFailure, afterSuccess, intervalFor, type Trouble } from './timing.js';

type Answer = Omit<OutboundResponse, 'body'>;

/** Told before a feed is read, and with nothing after. */
export type OnReading = (source?: Source) => void;

/** Downloads wait on disk, and only one at a time is in memory. */
const inTurn = pLimit(1);

class Refusal extends UserError {
  constructor(readonly answer: Answer) {
    super(statusInWords(answer.status));
  }
}

function troubleOf(error: UserError): Trouble {
  if (error instanceof Refusal) {
    return { problem: error.message, askedMs: retryAfterMs(error.answer), isGone: error.answer.status === 410 };
  }
  if (!(error instanceof OutboundError)) return { problem: error.message };
  if (error.reason === 'too-large') return { problem: `It is larger than ${sizeInWords(FEED_LIMITS.maxBytes)}.` };
  const isOurs = /^(EAI_AGAIN|ENETUNREACH)$/.test(codeOf(error.cause));
  return { problem: error.message, isOurs, isUnanswered: error.reason === 'timeout' };
}

async function download(
  context: Context,
  { address }: Source,
  { etag, modified }: FeedState,
  path: string,
): Promise<Answer> {
  const unwanted = new AbortController();
  const validators = { ...(etag && { 'if-none-match': etag }), ...(modified && { 'if-modified-since': modified }) };
  try {
    const { body, ...answer } = await openOutbound(context, address, {
      ...feedRequest(validators),
      signal: unwanted.signal,
    });
    if (answer.status === 200) await writeFile(path, body);
    else if (answer.status !== 304 || !(etag || modified)) throw new Refusal(answer);
    return answer;
  } finally {
    unwanted.abort();
  }
}

async function readDownload(
  context: Context,
  source: Source,
  state: FeedState,
  answer: Answer,
  path: string,
): Promise<void> {
  const { url, headers, isMoved } = answer;
  const feed = await readFeed({ body: await readFile(path), url, contentType: String(headers['content-type']) });
  const current = await updateSource(context, source, {
    name: feed.title,
    page: feed.home,
    ...(isMoved && { address: url }),
  });
  const [etag = '', modified = ''] = [headers.etag, headers['last-modified']].map((value) => [value].flat()[0]);
  const intervalMs = intervalFor(
    feed.posts.map(({ publishedAt }) => publishedAt),
    feed.ttlMinutes,
  );
  if (current)
    await takeIn(context, current, feed, state, afterSuccess({ ...state, etag, modified, intervalMs }, headers));
}

/** Lists from other readers name sites as well as feeds. */
async function turnToItsFeed(context: Context, source: Source): Promise<boolean> {
  const [found] = await findFeeds(context, source.address).catch(() => []);
  if (!found || found.address === source.address) return false;
  await updateSource(context, source, { address: found.address });
  return true;
}

/** Asks for a feed once, and stores what came of it. Resolves to its trouble, if it has any. */
export async function refreshFeed(
  context: Context,
  source: Source,
  onReading?: OnReading,
): Promise<Trouble | undefined> {
  const state = useCache(context, (cache) => readState(cache, source));
  const path = join(context.config.readerDir, `download-${source.id}`);
  let answer: Answer | undefined;
  try {
    const answered = await download(context, source, state, path);
    answer = answered;
    if (answered.status === 304) {
      await writeCache(context, (cache) => storeState(cache, source, afterSuccess(state, answered.headers)));
    } else {
      await inTurn(() => {
        onReading?.(source);
        return readDownload(context, source, state, answered, path).finally(() => onReading?.());
      });
    }
    return undefined;
  } catch (error) {
    // A full disk is no fault of the feed's.
    if (!(error instanceof UserError) || error instanceof Unavailable) throw error;
    if (answer?.mediaType === 'text/html' && !state.triedAt && (await turnToItsFeed(context, source))) return undefined;
    const trouble = troubleOf(error);
    await writeCache(context, (cache) => storeState(cache, source, afterFailure(state, trouble)));
    return trouble;
  } finally {
    await rm(path, { force: true });
  }
}
