import type { FastifyInstance } from 'fastify';
import type { Context } from '../../../base/context.js';
import { lazyHandlers } from '../../../base/http/serving/lazy.js';
import { actingRoutes } from './acting/routes.js';

export function readerRoutes(admin: FastifyInstance, context: Context): void {
  const page = lazyHandlers(context, () => import('./page.js'));
  const whole = lazyHandlers(context, () => import('./whole-post.js'));
  const picture = lazyHandlers(context, () => import('./picture.js'));
  admin.get('/reader', page('showReader'));
  admin.post('/reader/place', page('keepPlace'));
  admin.get('/reader/posts/:id', whole('showWholePost'));
  admin.get('/reader/picture', picture('sendPicture'));
  actingRoutes(admin, context);
}
