import type { FastifyInstance } from 'fastify';
import type { Context } from '../context.js';
import { lazyHandlers } from '../http/lazy.js';

export async function transferAdminRoutes(admin: FastifyInstance, context: Context): Promise<void> {
  const page = lazyHandlers(context, () => import('./admin/page.js'));
  const download = lazyHandlers(context, () => import('./admin/download.js'));
  admin.get('/transfer', page('showTransfer'));
  admin.post('/transfer/import', page('uploadArchive'));
  admin.post('/transfer/continue', page('continueImport'));
  admin.post('/transfer/dismiss', page('dismissImport'));
  admin.get('/transfer/export', download('downloadExport'));
}
