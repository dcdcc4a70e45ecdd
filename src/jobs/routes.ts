import type { FastifyInstance } from 'fastify';
import type { Context } from '../context.js';
import { lazyHandlers } from '../http/lazy.js';

export async function jobAdminRoutes(admin: FastifyInstance, context: Context): Promise<void> {
  const jobs = lazyHandlers(context, () => import('./admin.js'));
  admin.get('/jobs', jobs('showJobs'));
  admin.post('/jobs/:id/retry', jobs('retry'));
}
