import type { FastifyInstance } from 'fastify';
import type { Context } from '../../base/context.js';
import { lazyHandlers } from '../../base/http/serving/lazy.js';
import type { JobTable } from '../../base/jobs/job.js';
import { accountRoutes } from './accounts/routes.js';
import { answerRoutes } from './answers/routes.js';
import { backupRoutes } from './backups/routes.js';
import { deviceRoutes } from './devices/routes.js';
import { fediverseAdminRoutes } from './fediverse/routes.js';
import { followingRoutes } from './following/routes.js';
import { notificationRoutes } from './notifications/routes.js';
import { readerRoutes } from './reader/routes.js';
import { responseRoutes } from './responses/routes.js';

const ID = ':id(^\\d{1,15}$)';

export function adminRoutes(admin: FastifyInstance, context: Context, jobTable: JobTable): void {
  const editor = lazyHandlers(context, () => import('./editor/page.js'));
  const submit = lazyHandlers(context, () => import('./editor/submit.js'));
  const preview = lazyHandlers(context, () => import('./editor/preview.js'));
  const list = lazyHandlers(context, () => import('./notes/list.js'));
  const actions = lazyHandlers(context, () => import('./notes/actions.js'));
  const versions = lazyHandlers(context, () => import('./notes/versions.js'));
  const media = lazyHandlers(context, () => import('./media/library.js'));
  const poster = lazyHandlers(context, () => import('./media/poster.js'));
  const damaged = lazyHandlers(context, () => import('./media/damaged.js'));
  const settings = lazyHandlers(context, () => import('./settings/site.js'));
  const settingsList = lazyHandlers(context, () => import('./settings/list.js'));
  const appearance = lazyHandlers(context, () => import('./settings/appearance.js'));
  const menu = lazyHandlers(context, () => import('./settings/menu.js'));
  const hub = lazyHandlers(context, () => import('./settings/hub.js'));
  const apps = lazyHandlers(context, () => import('./apps/page.js'));
  const savingApps = lazyHandlers(context, () => import('./apps/save.js'));
  const cards = lazyHandlers(context, () => import('./settings/cards.js'));
  const sessions = lazyHandlers(context, () => import('./devices/sessions.js'));
  const comments = lazyHandlers(context, () => import('./comments/page.js'));
  const commentActions = lazyHandlers(context, () => import('./comments/actions.js'));
  const activity = lazyHandlers(context, () => import('./activity/page.js'));
  const jobs = () => import('./jobs/list.js');
  const held = () => import('./jobs/held.js');
  const doctor = lazyHandlers(context, () => import('./settings/doctor.js'));
  const transfer = lazyHandlers(context, () => import('./transfer/page.js'));
  const download = lazyHandlers(context, () => import('./transfer/download.js'));
  const keepingText = { config: { rescue: submit('rescueNote') } };

  admin.get('/', editor('showComposer'));
  admin.post('/', keepingText, submit('submitNote'));
  admin.post('/preview', preview('livePreview'));

  admin.get('/notes', list('listNotes'));
  admin.get(`/notes/${ID}`, editor('showEditor'));
  admin.post(`/notes/${ID}`, keepingText, submit('submitNote'));
  admin.post(`/notes/${ID}/publish`, actions('publish'));
  admin.post(`/notes/${ID}/trash`, actions('trash'));
  admin.post(`/notes/${ID}/restore`, actions('restore'));
  admin.get(`/notes/${ID}/purge`, actions('confirmPurge'));
  admin.post(`/notes/${ID}/purge`, actions('purge'));
  admin.get(`/notes/${ID}/versions`, versions('listVersions'));
  admin.post(`/notes/${ID}/versions/:version(^\\d{1,15}$)`, versions('restoreVersion'));

  admin.get('/media', media('showLibrary'));
  admin.post('/media', media('upload'));
  admin.get('/media/damaged', damaged('showDamaged'));
  admin.post('/media/damaged', damaged('putBack'));
  admin.get('/media/:name', media('showFile'));
  admin.post('/media/:name/poster', poster('changePoster'));
  admin.post('/media/:name/delete', media('deleteFile'));

  admin.get('/welcome', settings('showWelcome'));
  admin.post('/welcome', settings('saveWelcome'));
  admin.get('/settings', settingsList('listSettings'));
  admin.get('/site', settings('showSettings'));
  for (const route of ['/site', '/settings']) {
    admin.post(route, { config: { rescue: settings('rescueSettings') } }, settings('saveSettings'));
  }
  admin.get('/appearance', appearance('showAppearance'));
  admin.post('/appearance', appearance('saveAppearance'));
  admin.get('/appearance/preview', appearance('showPreview'));
  admin.get('/menu', menu('showMenu'));
  admin.post('/menu', menu('saveMenu'));
  admin.get('/hub', hub('showHub'));
  admin.post('/hub', hub('saveHub'));
  admin.get('/apps', apps('showApps'));
  admin.post('/apps', savingApps('saveApps'));

  admin.get('/cards', cards('showCards'));
  admin.post('/cards/refresh', cards('refreshCard'));
  admin.post('/cards/refresh-all', cards('refreshAll'));
  admin.post('/cards/remove', cards('removeCard'));
  admin.post('/cards/missing', cards('fetchMissing'));

  admin.get('/sessions', sessions('listSessions'));
  admin.post('/sessions/end', sessions('endAllSessions'));
  admin.post(`/sessions/${ID}/end`, sessions('endSession'));

  admin.get('/activity', activity('showActivity'));
  admin.post('/activity/read', activity('readAll'));

  admin.get('/comments', comments('showComments'));
  admin.post('/comments', commentActions('switchForm'));
  admin.post(`/comments/${ID}/delete`, commentActions('deleteOne'));
  admin.post('/comments/delete-waiting', commentActions('deleteWaiting'));

  admin.get('/jobs', async (request, reply) => (await jobs()).showJobs(context, jobTable, request, reply));
  admin.post('/jobs/:id/retry', async (request, reply) => (await jobs()).retry(context, request, reply));
  admin.get('/jobs/held', async (request, reply) => (await held()).showHeld(context, jobTable, request, reply));
  admin.post('/jobs/held', async (request, reply) => (await held()).decideHeld(context, jobTable, request, reply));
  admin.post('/jobs/resume', async (request, reply) =>
    (await held()).confirmAddress(context, jobTable, request, reply),
  );

  accountRoutes(admin, context);
  readerRoutes(admin, context);
  answerRoutes(admin, context);
  backupRoutes(admin, context);
  deviceRoutes(admin, context);
  followingRoutes(admin, context);
  notificationRoutes(admin, context);
  responseRoutes(admin, context);
  fediverseAdminRoutes(admin, context);

  admin.get('/doctor', doctor('showDoctor'));
  admin.post('/doctor', doctor('showDoctor'));

  admin.get('/transfer', transfer('showTransfer'));
  admin.post('/transfer/import', transfer('uploadArchive'));
  admin.post('/transfer/continue', transfer('continueImport'));
  admin.post('/transfer/dismiss', transfer('dismissImport'));
  admin.get('/transfer/export', download('downloadExport'));
}
