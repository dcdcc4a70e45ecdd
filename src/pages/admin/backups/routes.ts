import type { FastifyInstance } from 'fastify';
import type { Context } from '../../../base/context.js';
import { lazyHandlers } from '../../../base/http/serving/lazy.js';

export function backupRoutes(admin: FastifyInstance, context: Context): void {
  const list = lazyHandlers(context, () => import('./list.js'));
  const schedule = lazyHandlers(context, () => import('./schedule.js'));
  const store = lazyHandlers(context, () => import('./store.js'));
  const form = lazyHandlers(context, () => import('./store-form.js'));
  const key = lazyHandlers(context, () => import('./recovery-key.js'));
  admin.get('/backups', list('showBackups'));
  admin.post('/backups', list('makeBackup'));
  admin.get('/backups/:name', list('downloadBackup'));

  admin.get('/backups/schedule', schedule('showSchedule'));
  admin.post('/backups/schedule', schedule('saveSchedule'));

  admin.get('/backups/store', form('showStoreForm'));
  admin.post('/backups/store', form('saveStore'));
  admin.post('/backups/store/test', form('testStore'));
  admin.post('/backups/store/send', store('sendNow'));
  admin.post('/backups/store/remove', store('removeStore'));

  admin.get('/backups/key', key('explainKey'));
  admin.post('/backups/key', key('makeKey'));
  admin.get('/backups/key/check', key('askForKey'));
  admin.post('/backups/key/check', key('checkKey'));
}
