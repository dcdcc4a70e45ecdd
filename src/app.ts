import type { RequestListener } from 'node:http';
import cookie from '@fastify/cookie';
import rateLimit from '@fastify/rate-limit';
import Fastify, { type FastifyBaseLogger, LogController } from 'fastify';
import { guardAdmin } from './admin/guard.js';
import { adminRoutes } from './admin/routes.js';
import type { Context } from './context.js';
import { doctorAdminRoutes } from './doctor/routes.js';
import { feedRoutes } from './feeds/routes.js';
import { SAFE_HEADERS } from './http/headers.js';
import { healthRoute } from './http/health.js';
import { logRequest } from './http/request-log.js';
import { ResponseCache } from './http/response-cache.js';
import { mediaRoutes } from './media/routes.js';
import { micropubRoutes } from './micropub/routes.js';
import type { Monitor } from './monitoring/monitor.js';
import { performanceRoutes } from './monitoring/routes.js';
import { SESSION_COOKIE } from './sessions/cookie.js';
import { authRoutes } from './sessions/routes.js';
import { answerNotFound, answerWithErrorPage } from './site/error-pages.js';
import { siteRoutes } from './site/routes.js';
import { transferAdminRoutes } from './transfer/routes.js';
import { webmentionAdminRoutes, webmentionRoutes } from './webmention/routes.js';

/** Wires the whole site together. It never listens. */
export async function buildApp(context: Context, monitor?: Monitor): Promise<RequestListener> {
  const { config, urls } = context;
  const cache = new ResponseCache(context, monitor);
  const log: FastifyBaseLogger = context.log;
  const proxies = config.TRUST_PROXY;
  const app = Fastify({
    loggerInstance: log,
    // Fastify's own lines hold the query string, where tokens and codes can be.
    logController: new LogController({ disableRequestLogging: true }),
    trustProxy: typeof proxies === 'number' ? proxies > 0 && ((_address, hop) => hop < proxies) : proxies,
    routerOptions: { ignoreTrailingSlash: true, maxParamLength: 2400 },
    frameworkErrors: (error, request, reply) => answerWithErrorPage(context, error, request, reply),
  });

  app.addHook('onRequest', (_request, reply, done) => {
    reply.headers(SAFE_HEADERS);
    done();
  });
  app.addHook('onResponse', (request, reply, done) => {
    logRequest(context.log, request.raw, reply.raw, reply.elapsedTime);
    done();
  });
  monitor?.watch(app);
  app.setErrorHandler((error, request, reply) => answerWithErrorPage(context, error, request, reply));
  app.setNotFoundHandler((request, reply) => answerNotFound(context, request, reply));
  await app.register(cookie, { hook: false });
  await app.register(rateLimit, { global: false });

  healthRoute(app, context);
  siteRoutes(app, context, cache);
  feedRoutes(app, context, cache);
  // Each in its own scope, because each reads bodies and reports errors in its own way.
  app.register(async (scope) => mediaRoutes(scope, context));
  app.register(async (scope) => micropubRoutes(scope, context));
  app.register(async (scope) => webmentionRoutes(scope, context));
  app.register(async (scope) => authRoutes(scope, context));
  app.register(
    async (admin) => {
      await guardAdmin(admin, context);
      await adminRoutes(admin, context);
      await doctorAdminRoutes(admin, context);
      await webmentionAdminRoutes(admin, context);
      await transferAdminRoutes(admin, context);
      performanceRoutes(admin, context, monitor);
    },
    { prefix: '/admin' },
  );
  await app.ready();

  return (request, response) => {
    request.url = urls.routeOfPath(request.url ?? '/');
    // Only a permalink looks different to the owner.
    const mayBeOwner = request.url.startsWith('/notes/') && request.headers.cookie?.includes(SESSION_COOKIE);
    if (mayBeOwner) app.routing(request, response);
    else cache.answer(request, response, app.routing);
  };
}
