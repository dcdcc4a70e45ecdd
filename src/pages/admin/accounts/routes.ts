import type { FastifyInstance } from 'fastify';
import type { Context } from '../../../base/context.js';
import { lazyHandlers } from '../../../base/http/serving/lazy.js';

export function accountRoutes(admin: FastifyInstance, context: Context): void {
  const page = lazyHandlers(context, () => import('./page.js'));
  admin.get('/accounts', page('showAccounts'));
  admin.post('/accounts/mastodon', page('connectMastodon'));
  admin.get('/accounts/mastodon/callback', page('returnFromMastodon'));
  admin.post('/accounts/bluesky', page('connectBluesky'));
  admin.post('/accounts/default', page('changeDefault'));
  admin.post('/accounts/settings', page('saveSettings'));
  admin.post('/accounts/disconnect', page('disconnect'));
  admin.post('/accounts/copies/:id(^\\d{1,15}$)/refresh', page('refresh'));
}
