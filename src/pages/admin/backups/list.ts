import { join } from 'node:path';
import { Readable } from 'node:stream';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { messageOf } from '../../../base/errors.js';
import { notFound } from '../../../base/http/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { settingsOf } from '../../../core/settings/admin-settings.js';
import { openArchive } from '../../../operations/backups/download.js';
import {
  isBackupName,
  isReadable,
  type Listed,
  listBackups,
  madeAt,
  readBackup,
} from '../../../operations/backups/folder/catalogue.js';
import { sharesDisk } from '../../../operations/backups/location.js';
import { siteOf } from '../../../operations/backups/site/fingerprint.js';
import { backupFailure, isBackingUp } from '../../../operations/backups/state.js';
import { intervalInWords, summaryOf } from '../../../operations/backups/summary.js';
import { backUpNow } from '../../../operations/backups/supervise.js';
import { numberedPage, PAGE_SIZE } from '../frame/numbered-pages.js';
import { adminPage } from '../frame/page.js';
import { storeStatus } from './store.js';

const ROUTE = '/admin/backups';
const REFRESH_SECONDS = 2;

function rowOf(backup: Listed, site: string): object {
  if (!isReadable(backup)) return backup;
  const { name, manifest } = backup;
  return { name, madeAt: madeAt(backup), summary: summaryOf(manifest), isForeign: manifest.site !== site };
}

async function readFolder({ config }: Context): Promise<{ backups: Listed[]; sharesDisk?: boolean; trouble?: string }> {
  try {
    return { backups: await listBackups(config.BACKUP_DIR), sharesDisk: await sharesDisk(config) };
  } catch (error) {
    return { backups: [], trouble: messageOf(error) };
  }
}

export async function showBackups(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const { config, db, urls } = context;
  // Asked first: a backup that ends while the folder is read would otherwise be neither running nor listed.
  const isRunning = isBackingUp(config);
  const store = storeStatus(context);
  const { backups, ...folder } = await readFolder(context);
  const { offset, pager } = numberedPage(request, urls.path(`${ROUTE}?`), backups.length);
  const site = siteOf(db.connection);
  const settings = settingsOf(context);
  return adminPage(context, request, reply, 'admin/backups', {
    title: 'Backups',
    refresh: isRunning || store.isSending ? REFRESH_SECONDS : undefined,
    isRunning,
    store,
    failure: backupFailure(config),
    interval: settings.BACKUP_INTERVAL > 0 && intervalInWords(settings.BACKUP_INTERVAL),
    keep: settings.BACKUP_KEEP,
    folder: { path: config.BACKUP_DIR, ...folder },
    backups: backups.slice(offset, offset + PAGE_SIZE).map((backup) => rowOf(backup, site)),
    pager,
  });
}

export async function makeBackup(context: Context, _request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  await backUpNow(context);
  return reply.redirect(context.urls.path(ROUTE), 303);
}

export async function downloadBackup(
  { config }: Context,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const name = field(request.params, 'name');
  const path = join(config.BACKUP_DIR, name);
  if (!isBackupName(name) || !isReadable(await readBackup(path))) throw notFound();
  const archive = request.method === 'HEAD' ? Readable.from([]) : await openArchive(path);
  reply.type('application/gzip').header('Content-Disposition', `attachment; filename="starpunk-${name}.tar.gz"`);
  return reply.send(archive);
}
