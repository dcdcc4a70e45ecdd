import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { sizeInWords } from '../../../base/quantities.js';
import { settingOf, storeSettings } from '../../../core/settings/admin-settings.js';
import { accessOf, destinationOf } from '../../../operations/backups/store/destination.js';
import { isUploading, readUploadState, uploadFailure } from '../../../operations/backups/store/state.js';
import { uploadNow } from '../../../operations/backups/store/supervise.js';
import { redirectWithNotice } from '../frame/page.js';

export const BACKUPS = '/admin/backups';

/** For the backups' page. */
export function storeStatus(context: Context): { isSending?: boolean; [name: string]: unknown } {
  const { config } = context;
  const url = settingOf(context, 'BACKUP_S3_URL');
  const destination = destinationOf(context);
  if (!destination) return { url, nextStep: accessOf(context) ? 'key' : 'store' };
  const isSending = isUploading(config);
  const { newest, progress } = readUploadState(config, destination) ?? {};
  return {
    url,
    isSending,
    progress: progress && { ...progress, words: [progress.done, progress.total].map(sizeInWords).join(' of ') },
    failure: uploadFailure(config, destination),
    newest,
  };
}

export async function sendNow(context: Context, _request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  await uploadNow(context);
  return reply.redirect(context.urls.path(BACKUPS), 303);
}

export async function removeStore(context: Context, _request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const keys = { BACKUP_S3_ACCESS_KEY: '', BACKUP_S3_SECRET_KEY: '', BACKUP_RECIPIENT: '' };
  await context.db.write(() => storeSettings(context, { BACKUP_S3_URL: '', BACKUP_S3_REGION: '', ...keys }));
  const text = destinationOf(context)
    ? "They are still sent, because the server's settings say so."
    : 'No more are sent. Those in the store stay there, and need the recovery key.';
  return redirectWithNotice(context, reply, BACKUPS, text);
}
