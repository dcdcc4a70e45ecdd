import { hash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { AwsV4Signer } from 'aws4fetch';
import type { Config } from '../../base/config/config.js';
import { collect, limited } from '../../base/http/body.js';
import { OutboundError } from '../../base/http/outbound/error.js';
import { type OutboundResponse, openOutbound } from '../../base/http/outbound/fetch.js';
import { DAY_MS } from '../../base/quantities.js';
import { type Access, addressOf, regionOf, urlOf } from './address.js';
import { explainRefusal, explainSilence, Refusal } from './refusal.js';
import { type Answer, readAnswer } from './xml.js';

export interface Patience {
  /** How long the store may stay silent. */
  silenceMs: number;
  /** The pause before each further try. */
  pausesMs: number[];
}

export interface Bucket {
  config: Config;
  access: Access;
  patience: Patience;
}

/** For work that nobody is waiting for. */
export const PATIENT: Patience = { silenceMs: 60_000, pausesMs: [250, 1000, 4000, 15_000] };
/** For a page or a check. */
export const BRISK: Patience = { silenceMs: 10_000, pausesMs: [] };

export interface Call {
  action: 'list' | 'read' | 'write' | 'delete';
  method: 'GET' | 'PUT' | 'POST' | 'DELETE';
  /** Below the prefix. With none, the call is to the bucket. */
  key?: string;
  query?: Record<string, string>;
  headers?: Record<string, string>;
  body?: Uint8Array;
  /** The root element of the answer, where one is needed. */
  expects?: string;
}

type Opened = OutboundResponse<AsyncIterable<Buffer>>;

const MAX_ANSWER_BYTES = 8 * 2 ** 20;
/** The slowest line that is waited for, in bytes a millisecond. */
const SLOWEST_LINE = 8;
/** A download is ended by silence, not by its length. */
const LONGEST_MS = DAY_MS;

/** The payload is signed and of a stated length: several stores refuse chunked signing and the newer checksums. */
async function signedHeaders({ access }: Bucket, url: string, call: Call): Promise<Record<string, string>> {
  const { method, body } = call;
  const signer = new AwsV4Signer({
    url,
    method,
    headers: {
      'x-amz-content-sha256': hash('sha256', body ?? ''),
      ...(body && { 'content-md5': hash('md5', body, 'base64'), 'content-type': 'application/octet-stream' }),
    },
    accessKeyId: access.accessKey,
    secretAccessKey: access.secretKey,
    region: regionOf(access),
    service: 's3',
  });
  return { ...Object.fromEntries((await signer.sign()).headers), ...call.headers, 'accept-encoding': 'identity' };
}

/** One try, with the body still to be read. Any status is an answer. */
async function open(bucket: Bucket, call: Call): Promise<Opened> {
  const { access, config, patience } = bucket;
  const address = addressOf(access.url);
  const url = urlOf(address, call.key, call.query);
  const silence = new AbortController();
  const giveUp = (): void => silence.abort(new OutboundError('timeout', `${address.host} did not answer in time.`));
  let timer = setTimeout(giveUp, patience.silenceMs + (call.body?.length ?? 0) / SLOWEST_LINE);
  const response = await openOutbound({ config }, url, {
    method: call.method,
    body: call.body,
    headers: await signedHeaders(bucket, url, call),
    audience: access.audience,
    httpsOnly: access.audience !== 'operator' && !config.DEV_MODE,
    timeoutMs: LONGEST_MS,
    maxBytes: Number.POSITIVE_INFINITY,
    signal: silence.signal,
  })
    .catch((error) => Promise.reject(explainSilence(address.host, error)))
    .finally(() => clearTimeout(timer));

  async function* watched(): AsyncGenerator<Buffer> {
    timer = setTimeout(giveUp, patience.silenceMs).unref();
    try {
      for await (const chunk of response.body) {
        timer.refresh();
        yield chunk;
      }
    } finally {
      clearTimeout(timer);
    }
  }
  return { ...response, body: watched() };
}

async function answerIn({ body }: Opened): Promise<Answer> {
  const tooLarge = (): Error => new OutboundError('too-large', "The store's answer is too large.");
  return readAnswer(await collect(limited(body, MAX_ANSWER_BYTES, tooLarge)));
}

/** Pauses before the next try, or throws the error if it would only come again or `failures` are too many. */
export async function pauseOrThrow({ patience }: Bucket, error: unknown, failures: number): Promise<void> {
  const reason = error instanceof Refusal || error instanceof OutboundError ? error.reason : '';
  const pauseMs = patience.pausesMs[failures];
  if (pauseMs === undefined || !['busy', 'timeout', 'network'].includes(reason)) throw error;
  await sleep(pauseMs);
}

/** One try at an object's bytes. */
export async function openObject(bucket: Bucket, call: Call): Promise<Opened> {
  const response = await open(bucket, call);
  if (response.status < 300) return response;
  throw explainRefusal(bucket.access, { ...response, action: call.action, answer: await answerIn(response) });
}

/** A call whose answer is short. It is repeated through a passing fault. */
export async function ask(bucket: Bucket, call: Call): Promise<Answer & { etag?: string }> {
  for (let failures = 0; ; failures++) {
    try {
      const response = await open(bucket, call);
      const answer = await answerIn(response);
      // A slow call begins with 200, and can still end in an error.
      const isDone = response.status < 300 && (call.expects ? answer.root === call.expects : answer.root !== 'Error');
      if (isDone) return { ...answer, etag: response.headers.etag };
      throw explainRefusal(bucket.access, { ...response, action: call.action, answer });
    } catch (error) {
      await pauseOrThrow(bucket, error, failures);
    }
  }
}
