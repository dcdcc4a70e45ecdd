import type { FastifyInstance } from 'fastify';
import type { Context } from '../../../base/context.js';
import { lazyHandlers } from '../../../base/http/serving/lazy.js';

export function answerRoutes(admin: FastifyInstance, context: Context): void {
  const page = lazyHandlers(context, () => import('./page.js'));
  const submit = lazyHandlers(context, () => import('./submit.js'));
  const sent = lazyHandlers(context, () => import('./sent.js'));
  admin.get('/answer', page('showAnswerPage'));
  admin.post('/answer', { config: { rescue: submit('rescueAnswer') } }, submit('submitAnswer'));
  admin.get('/answer/sent', sent('listSent'));
  admin.post('/answer/sent/:id/retry', sent('retryAnswer'));
  admin.post('/answer/sent/:id/take-back', sent('takeAnswerBack'));
}
