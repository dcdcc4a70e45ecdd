import type { FastifyInstance } from 'fastify';
import type { Context } from '../../../base/context.js';
import { lazyHandlers } from '../../../base/http/serving/lazy.js';

export function responseRoutes(admin: FastifyInstance, context: Context): void {
  const list = lazyHandlers(context, () => import('./list.js'));
  const actions = lazyHandlers(context, () => import('./actions.js'));
  const rules = lazyHandlers(context, () => import('./rule-actions.js'));
  const likes = lazyHandlers(context, () => import('./likes.js'));
  const undoing = lazyHandlers(context, () => import('./undo.js'));

  admin.get('/mentions', list('showResponses'));
  admin.post('/mentions/:id/approve', actions('approve'));
  admin.post('/mentions/:id/reject', actions('reject'));
  admin.post('/mentions/:id/like', likes('like'));
  admin.post('/mentions/:id/unlike', likes('unlike'));
  admin.post('/mentions/domains', rules('setRule'));
  admin.post('/mentions/accounts', rules('setAccountRule'));
  admin.post('/mentions/approve', actions('approveMany'));
  admin.post('/mentions/approve-reactions', actions('approveLikes'));
  admin.post('/mentions/undo', undoing('undo'));
  admin.post('/mentions/settings', actions('saveSettings'));
  admin.post('/mentions/private/:message(^\\d{1,15}$)/like', likes('like'));
  admin.post('/mentions/private/:message(^\\d{1,15}$)/unlike', likes('unlike'));
  admin.post('/mentions/private/:id(^\\d{1,15}$)/delete', actions('deleteMessage'));
}
