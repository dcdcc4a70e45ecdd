import { finished, PassThrough } from 'node:stream';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../base/context.js';
import { describeFailure, HttpError } from '../../base/http/errors.js';
import { perWorker } from '../../base/per-worker.js';
import { oneLine, shorten } from '../../base/text.js';
import { TokenError } from '../indieauth/token-error.js';
import { tokensOutsideBody } from './access.js';
import { MicropubError } from './errors.js';
import { RefusalRecorder } from './refusals.js';

const METHODS = 'GET, POST, OPTIONS';
const CODES: Record<number, string> = { 500: 'server_error', 503: 'temporarily_unavailable' };
/** Anything shorter is no secret, and could be any word of a message. */
const SHORTEST_SECRET = 8;

/** How long a refused client may be silent before its connection is closed. */
const LINGER_MS = 2000;

const recorderOf = perWorker(() => new RefusalRecorder());

export function answerCreated(reply: FastifyReply, url: string): FastifyReply {
  // Fastify would write the name in lower case, which some clients do not find.
  reply.raw.setHeader('Location', url);
  return reply.code(201).send({ url });
}

export function answerPreflight(_context: Context, _request: FastifyRequest, reply: FastifyReply): FastifyReply {
  return reply
    .code(204)
    .headers({
      'Access-Control-Allow-Methods': METHODS,
      'Access-Control-Allow-Headers': 'Authorization, *',
      'Access-Control-Max-Age': '86400',
    })
    .send();
}

export function refuseMethod(_context: Context, _request: FastifyRequest, reply: FastifyReply): never {
  reply.header('Allow', METHODS);
  throw new HttpError(405, 'Micropub uses GET for queries and POST for everything else.');
}

/** A message can quote what the client sent, and a confused client can put its token anywhere. */
function withoutTokens(text: string, request: FastifyRequest): string {
  const secrets = tokensOutsideBody(request).filter((token) => token.length >= SHORTEST_SECRET);
  const clean = secrets.reduce((rest, token) => rest.replaceAll(token, '…'), text);
  return shorten(oneLine(clean.replace(/(access_token=)[^\s&"]+/g, '$1…')), 600);
}

/**
 * Without keep-alive, Node closes the connection when the answer ends, and a client that is still uploading sees a
 * broken pipe instead of the reason. So the whole answer goes out at once, but ends only when the request has.
 */
function sendEarly(reply: FastifyReply, answer: object): FastifyReply {
  const request = reply.request.raw;
  if (request.complete || reply.raw.shouldKeepAlive) return reply.send(answer);
  const body = Buffer.from(JSON.stringify(answer));
  const stream = new PassThrough();
  stream.write(body);
  finished(request.resume(), () => stream.end());
  reply.raw.setTimeout(LINGER_MS, () => stream.end());
  return reply.type('application/json; charset=utf-8').header('Content-Length', body.length).send(stream);
}

export function answerWithError(
  context: Context,
  error: unknown,
  request: FastifyRequest,
  reply: FastifyReply,
): FastifyReply {
  const { status, message } = describeFailure(error);
  const code =
    error instanceof MicropubError || error instanceof TokenError ? error.code : (CODES[status] ?? 'invalid_request');
  const scope = error instanceof MicropubError ? error.scope : undefined;
  const reason = withoutTokens(message, request);
  const userAgent = shorten(withoutTokens(request.headers['user-agent'] ?? '', request), 200);

  recorderOf(context).record(context, { method: request.method, status, reason, userAgent });
  if (status >= 500 && !(error instanceof TokenError)) context.log.error({ err: error }, 'A Micropub request failed');
  else context.log.info({ event: 'micropub_refused', status, error: code, reason }, 'A Micropub request was refused');

  if (status === 401) {
    const details = code === 'unauthorized' ? '' : ` error="${code}"${scope ? `, scope="${scope}"` : ''}`;
    reply.header('WWW-Authenticate', `Bearer${details}`);
  }
  if (status === 429 || status === 503) {
    reply.header('Retry-After', (error instanceof TokenError && error.retryAfterSeconds) || 5);
  }
  return sendEarly(reply.code(status), { error: code, error_description: reason, scope });
}
