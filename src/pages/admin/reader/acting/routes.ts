import type { FastifyInstance } from 'fastify';
import type { Context } from '../../../../base/context.js';
import { lazyHandlers } from '../../../../base/http/serving/lazy.js';

export function actingRoutes(admin: FastifyInstance, context: Context): void {
  const react = lazyHandlers(context, () => import('./react.js'));
  const answer = lazyHandlers(context, () => import('./reply.js'));
  admin.post('/reader/react', react('react'));
  admin.get('/reader/reply', answer('showReply'));
  admin.post('/reader/reply', { config: { rescue: answer('rescueReply') } }, answer('submitReply'));
}
