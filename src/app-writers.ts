import type { RequestListener } from 'node:http';
import cookie from '@fastify/cookie';
import rateLimit from '@fastify/rate-limit';
import type { FastifyInstance } from 'fastify';
import { guardAdmin } from './admin/guard.js';
import { serveOwnPermalink } from './admin/own-permalink.js';
import { adminRoutes } from './admin/routes.js';
import type { Context } from './context.js';
import { doctorAdminRoutes } from './doctor/routes.js';
import type { ResponseCache } from './http/response-cache.js';
import { jobAdminRoutes } from './jobs/routes.js';
import { micropubRoutes } from './micropub/routes.js';
import type { Monitor } from './monitoring/monitor.js';
import { performanceRoutes } from './monitoring/routes.js';
import { authRoutes } from './sessions/routes.js';
import { transferAdminRoutes } from './transfer/routes.js';
import { webmentionAdminRoutes, webmentionRoutes } from './webmention/routes.js';

/** The routes for the owner, the owner's apps and other sites. `isForWriters` in app.ts sends requests here. */
export async function buildWritersApp(
  app: FastifyInstance,
  context: Context,
  cache: ResponseCache,
  monitor?: Monitor,
): Promise<RequestListener> {
  await app.register(cookie, { hook: false });
  await app.register(rateLimit, { global: false });

  app.get('/notes/:slug', (request, reply) => serveOwnPermalink(context, cache, request, reply));
  // Each in its own scope, because each reads bodies and reports errors in its own way.
  app.register(async (scope) => micropubRoutes(scope, context));
  app.register(async (scope) => webmentionRoutes(scope, context));
  app.register(async (scope) => authRoutes(scope, context));
  app.register(
    async (admin) => {
      await guardAdmin(admin, context);
      await adminRoutes(admin, context);
      await doctorAdminRoutes(admin, context);
      await webmentionAdminRoutes(admin, context);
      await jobAdminRoutes(admin, context);
      await transferAdminRoutes(admin, context);
      performanceRoutes(admin, context, monitor);
    },
    { prefix: '/admin' },
  );
  await app.ready();
  return app.routing;
}
