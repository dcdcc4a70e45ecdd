import type { IncomingMessage, RequestListener } from 'node:http';
import type { FastifyInstance } from 'fastify';
import type { Context } from './context.js';
import { feedRoutes } from './feeds/routes.js';
import { healthRoute } from './http/health.js';
import { onFirstUse } from './http/lazy.js';
import { ResponseCache } from './http/response-cache.js';
import { createRouter } from './http/router.js';
import { mediaRoutes } from './media/routes.js';
import type { Monitor } from './monitoring/monitor.js';
import { SESSION_COOKIE } from './sessions/cookie.js';
import { answerNotFound, answerWithErrorPage } from './site/error-pages.js';
import { siteRoutes } from './site/routes.js';

/** Of the public pages, only a permalink looks different to the owner. */
function isForWriters({ url = '', headers }: IncomingMessage): boolean {
  if (url.startsWith('/notes/')) return headers.cookie?.includes(SESSION_COOKIE) ?? false;
  return /^\/(admin|auth|micropub|webmention)([/?]|$)/.test(url);
}

/**
 * Wires the whole site together. It never listens. Readers have a router of their own, which knows no cookie.
 * The other one is built when it is first needed, so that a worker starts quickly and stays small.
 */
export async function buildApp(context: Context, monitor?: Monitor): Promise<RequestListener> {
  const cache = new ResponseCache(context, monitor);
  function newRouter(): FastifyInstance {
    const router = createRouter(context, { failure: answerWithErrorPage, notFound: answerNotFound });
    monitor?.watch(router);
    return router;
  }

  const readers = newRouter();
  healthRoute(readers, context);
  siteRoutes(readers, context, cache);
  feedRoutes(readers, context, cache);
  mediaRoutes(readers, context);
  await readers.ready();

  const writers = onFirstUse(async () =>
    (await import('./app-writers.js')).buildWritersApp(newRouter(), context, cache, monitor),
  );

  return (request, response) => {
    request.url = context.urls.routeOfPath(request.url ?? '/');
    if (!isForWriters(request)) return cache.answer(request, response, readers.routing);
    writers().then(
      (route) => route(request, response),
      (error) => {
        context.log.error({ err: error }, 'Part of the program could not be loaded. Restart the server.');
        response.writeHead(500, { 'Cache-Control': 'no-store' }).end();
      },
    );
  };
}
