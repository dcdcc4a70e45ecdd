import type { FastifyInstance } from 'fastify';
import type { Context } from '../../../base/context.js';
import { lazyHandlers } from '../../../base/http/serving/lazy.js';

export function notificationRoutes(admin: FastifyInstance, context: Context): void {
  const page = lazyHandlers(context, () => import('./page.js'));
  const channels = lazyHandlers(context, () => import('./channels.js'));
  const devices = lazyHandlers(context, () => import('./devices.js'));

  admin.get('/notifications', page('showNotifications'));
  admin.post('/notifications/kinds', page('saveKinds'));
  admin.post('/notifications/url', channels('saveUrl'));
  admin.post('/notifications/mail', channels('saveMail'));
  admin.post('/notifications/test', channels('testChannel'));
  admin.post('/notifications/remove', channels('removeChannel'));
  admin.post('/notifications/devices', devices('addDevice'));
  admin.post('/notifications/devices/key', devices('sendKey'));
  admin.post('/notifications/devices/renew', devices('renewDevice'));
}
