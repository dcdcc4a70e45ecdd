import type { FastifyInstance } from 'fastify';
import type { Context } from '../../../base/context.js';
import { lazyHandlers } from '../../../base/http/serving/lazy.js';

export function mediaRoutes(app: FastifyInstance, context: Context): void {
  const handler = lazyHandlers(context, () => import('./serve.js'));
  app.route({ method: ['GET', 'HEAD'], url: '/media/:name', handler: handler('serveMedia') });
}
