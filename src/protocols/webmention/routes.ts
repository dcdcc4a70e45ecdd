import { parse as parseForm } from 'node:querystring';
import type { FastifyInstance } from 'fastify';
import type { Context } from '../../base/context.js';
import { describeFailure } from '../../base/http/errors.js';
import { lazyHandlers } from '../../base/http/serving/lazy.js';

/** For each client address, in each worker. */
export const REQUESTS_PER_MINUTE = 60;
export const MAX_BODY_BYTES = 16 * 1024;

export async function webmentionRoutes(app: FastifyInstance, context: Context): Promise<void> {
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('application/x-www-form-urlencoded', { parseAs: 'string' }, (_request, body, done) =>
    done(null, parseForm(String(body))),
  );
  app.setErrorHandler((error, request, reply) => {
    const { status, message } = describeFailure(error);
    if (status >= 500) request.log.error({ err: error }, 'A request failed');
    const isPassing = status === 429 || status === 503;
    if (isPassing && !reply.hasHeader('Retry-After')) reply.header('Retry-After', '60');
    const explanation = status === 415 ? 'Send "source" and "target" as application/x-www-form-urlencoded.' : message;
    // The specification has one status for all that is the sender's fault.
    reply.code(isPassing || status >= 500 ? status : 400).send(`${explanation}\n`);
  });

  const handler = lazyHandlers(context, () => import('./receive.js'));
  const rateLimit = { max: REQUESTS_PER_MINUTE, timeWindow: 60_000 };
  app.post('/webmention', { bodyLimit: MAX_BODY_BYTES, config: { rateLimit } }, handler('receiveWebmention'));
  app.get('/webmention', handler('describeEndpoint'));
}
