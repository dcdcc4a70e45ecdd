import type { FastifyInstance } from 'fastify';
import type { Context } from '../../base/context.js';
import { lazyHandlers } from '../../base/http/serving/lazy.js';

/** Apps that run in a browser call from their own origin. No cookie counts here, so any origin may. */
const CROSS_ORIGIN = { 'Access-Control-Allow-Origin': '*', 'Access-Control-Expose-Headers': 'Location' };

const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+\s*(;|$)/;

export async function micropubRoutes(app: FastifyInstance, context: Context): Promise<void> {
  // The handlers read the body themselves: the token decides how much of it is read, and labels cannot be trusted.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _body, done) => done(null));
  app.addHook('onRequest', ({ raw: { headers } }, reply, done) => {
    reply.headers(CROSS_ORIGIN);
    // Fastify would refuse a label that is no media type before the body could show what it is.
    if (!MEDIA_TYPE.test(headers['content-type'] ?? '')) delete headers['content-type'];
    done();
  });
  app.setErrorHandler(async (error, request, reply) => {
    const { answerWithError } = await import('./answers.js');
    return answerWithError(context, error, request, reply);
  });

  const writes = lazyHandlers(context, () => import('./actions.js'));
  const queries = lazyHandlers(context, () => import('./queries.js'));
  const media = lazyHandlers(context, () => import('./media-endpoint.js'));
  const answers = lazyHandlers(context, () => import('./answers.js'));
  app.get('/micropub', queries('answerQuery'));
  app.post('/micropub', writes('performAction'));
  app.get('/micropub/media', media('answerMediaQuery'));
  app.post('/micropub/media', media('performMediaAction'));
  for (const url of ['/micropub', '/micropub/media']) {
    app.options(url, answers('answerPreflight'));
    app.route({ method: ['PUT', 'PATCH', 'DELETE'], url, handler: answers('refuseMethod') });
  }
}
