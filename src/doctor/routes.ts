import type { FastifyInstance } from 'fastify';
import type { Context } from '../context.js';
import { lazyHandlers } from '../http/lazy.js';

export async function doctorAdminRoutes(admin: FastifyInstance, context: Context): Promise<void> {
  const handler = lazyHandlers(context, () => import('./page.js'));
  admin.get('/doctor', handler('showDoctor'));
  admin.post('/doctor', handler('showDoctor'));
}
