import type { FastifyInstance } from 'fastify';
import type { Context } from '../../../base/context.js';
import { lazyHandlers } from '../../../base/http/serving/lazy.js';
import { federates } from '../../../core/settings/fediverse.js';

export function fediverseAdminRoutes(admin: FastifyInstance, context: Context): void {
  const page = lazyHandlers(context, () => import('./page.js'));
  const offer = lazyHandlers(context, () => import('./offer.js'));
  const switching = lazyHandlers(context, () => import('./switch.js'));
  const [showPage, showOffer, act] = [page('showPage'), offer('showOffer'), page('act')];
  admin.get('/fediverse', (request, reply) => (federates(context) ? showPage : showOffer)(request, reply));
  admin.post('/fediverse', switching('saveHandle'));
  admin.post('/fediverse/off', switching('turnOff'));
  admin.post('/fediverse/:action', (request, reply) =>
    federates(context) ? act(request, reply) : reply.redirect(context.urls.path('/admin/fediverse'), 303),
  );
}
