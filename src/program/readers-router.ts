import type { IncomingMessage, RequestListener } from 'node:http';
import type { FastifyInstance } from 'fastify';
import type { Context } from '../base/context.js';
import { healthRoute } from '../base/http/serving/health.js';
import { onFirstUse } from '../base/http/serving/lazy.js';
import { ResponseCache } from '../base/http/serving/response-cache.js';
import { createRouter } from '../base/http/serving/router.js';
import { SESSION_COOKIE } from '../core/sessions/cookie.js';
import type { Monitor } from '../operations/monitoring/monitor.js';
import { feedRoutes } from '../pages/feeds/routes.js';
import { isForAlternate } from '../pages/site/alternate-redirect.js';
import { commentRoutes } from '../pages/site/comments/routes.js';
import { answerNotFound, answerWithErrorPage } from '../pages/site/error-pages.js';
import { mediaRoutes } from '../pages/site/media/routes.js';
import { isList, mayBePermalink } from '../pages/site/page-paths.js';
import { noteShortcut } from '../pages/site/permalink.js';
import { siteRoutes } from '../pages/site/routes.js';
import { isForFediverse, lacksFediverse, loadFediverseIfOn } from './fediverse.js';

/** The site's pages have controls on them for the owner. */
function isForWriters({ url = '', headers }: IncomingMessage): boolean {
  if (headers.cookie?.includes(SESSION_COOKIE) && (mayBePermalink(url) || isList(url))) return true;
  return /^\/(admin|auth|micropub|webmention)([/?]|$)/.test(url);
}

/**
 * Wires the whole site together. It never listens. Readers have a router of their own, which knows no cookie.
 * The writers' and the fediverse's are built when first needed, so that a worker starts quickly and stays small.
 */
export async function buildApp(context: Context, monitor?: Monitor): Promise<RequestListener> {
  const shortcut = noteShortcut(context);
  const cache = new ResponseCache(context, monitor, {
    ...shortcut,
    build: (url) => (lacksFediverse(context) ? undefined : shortcut.build(url)),
  });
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
  readers.register(async (scope) => commentRoutes(scope, context));
  await readers.ready();

  const writers = onFirstUse(async () =>
    (await import('./writers-router.js')).buildWritersApp(newRouter(), context, cache, monitor),
  );

  const fediverse = onFirstUse(async () => {
    const router = newRouter();
    const { fediverseRoutes } = await import('../protocols/activitypub/serving/routes.js');
    await router.register(async (scope) => fediverseRoutes(scope, context, cache)).ready();
    return router.routing;
  });

  function routerFor(request: IncomingMessage): RequestListener | Promise<RequestListener> {
    if (lacksFediverse(context)) return loadFediverseIfOn(context).then(() => routerFor(request));
    if (!isForAlternate(request) && isForWriters(request)) return writers();
    return isForFediverse(context, request.url ?? '') ? fediverse() : readers.routing;
  }

  const route: RequestListener = (request, response) => {
    const router = routerFor(request);
    if (!(router instanceof Promise)) return router(request, response);
    router.then(
      (routing) => routing(request, response),
      (error) => {
        context.log.error({ err: error }, 'Part of the program could not be loaded. Restart the server.');
        response.writeHead(500, { 'Cache-Control': 'no-store' }).end();
      },
    );
  };

  return (request, response) => {
    request.url = context.urls.routeOfPath(request.url ?? '/');
    // The cache answers by address alone, so it would send the public page.
    if (isForAlternate(request) || isForWriters(request)) route(request, response);
    else cache.answer(request, response, route);
  };
}
