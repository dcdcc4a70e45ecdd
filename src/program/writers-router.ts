import type { RequestListener } from 'node:http';
import cookie from '@fastify/cookie';
import rateLimit from '@fastify/rate-limit';
import type { FastifyInstance } from 'fastify';
import type { Context } from '../base/context.js';
import type { ResponseCache } from '../base/http/serving/response-cache.js';
import type { Monitor } from '../operations/monitoring/monitor.js';
import { guardAdmin } from '../pages/admin/frame/guard.js';
import { ownSiteRoutes } from '../pages/admin/own-site/routes.js';
import { performanceRoutes } from '../pages/admin/performance/routes.js';
import { adminRoutes } from '../pages/admin/routes.js';
import { authRoutes } from '../pages/sign-in/routes.js';
import { micropubRoutes } from '../protocols/micropub/routes.js';
import { webmentionRoutes } from '../protocols/webmention/routes.js';
import { JOBS } from './jobs.js';

/** The routes for the owner, the owner's apps and other sites. `isForWriters` in readers-router.ts sends requests here. */
export async function buildWritersApp(
  app: FastifyInstance,
  context: Context,
  cache: ResponseCache,
  monitor?: Monitor,
): Promise<RequestListener> {
  await app.register(cookie, { hook: false });
  await app.register(rateLimit, { global: false });

  app.register(async (scope) => ownSiteRoutes(scope, context, cache));
  // Each in its own scope, because each reads bodies and reports errors in its own way.
  app.register(async (scope) => micropubRoutes(scope, context));
  app.register(async (scope) => webmentionRoutes(scope, context));
  app.register(async (scope) => authRoutes(scope, context));
  app.register(
    async (admin) => {
      await guardAdmin(admin, context);
      adminRoutes(admin, context, JOBS);
      performanceRoutes(admin, context, monitor);
    },
    { prefix: '/admin' },
  );
  await app.ready();
  return app.routing;
}
