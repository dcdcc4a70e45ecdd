import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { InvalidInput } from '../../../base/errors.js';
import { collect, limited } from '../../../base/http/body.js';
import { field } from '../../../base/http/serving/fields.js';
import { settingOf, showSetting, storeSettings } from '../../../core/settings/admin-settings.js';
import { destinationOf } from '../../../operations/backups/store/destination.js';
import {
  keyFileOf,
  MAX_KEY_FILE_BYTES,
  makeKeyPair,
  readKeyPair,
} from '../../../operations/backups/store/recovery-key.js';
import { startSending } from '../../../operations/backups/supervise.js';
import { type Problem, reportProblem } from '../frame/failure.js';
import { adminPage, redirectWithNotice } from '../frame/page.js';
import { readParts } from '../frame/submission.js';
import { BACKUPS } from './store.js';

const TITLE = 'The recovery key';

export function explainKey(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const recipient = showSetting(context, 'BACKUP_RECIPIENT');
  return adminPage(context, request, reply, 'admin/backup-key', { title: TITLE, recipient });
}

/** Nothing is stored: the pair counts only when its secret half comes back from the owner. */
export async function makeKey(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  const { config } = context;
  if (config.origins.BACKUP_RECIPIENT) return explainKey(context, request, reply);
  const pair = await makeKeyPair();
  const file = keyFileOf(pair, config.BASE_URL, settingOf(context, 'BACKUP_S3_URL'));
  return adminPage(context, request, reply, 'admin/backup-key-new', {
    title: TITLE,
    ...pair,
    fileName: `${new URL(config.BASE_URL).hostname}-recovery-key-${new Date().toISOString().slice(0, 10)}.txt`,
    fileUrl: `data:text/plain;charset=utf-8,${encodeURIComponent(file)}`,
  });
}

export function askForKey(context: Context, request: FastifyRequest, reply: FastifyReply, problem?: Problem): unknown {
  const expected = encodeURIComponent(field(request.query, 'recipient'));
  const isCurrent = expected === settingOf(context, 'BACKUP_RECIPIENT');
  return adminPage(context, request, reply, 'admin/backup-key-check', { title: TITLE, expected, isCurrent, problem });
}

/** Pasted, or as the file that was saved. Either stays in memory. */
async function keyTextIn(request: FastifyRequest): Promise<string> {
  let file = '';
  const { fields, failure } = await readParts(request, async (_name, stream) => {
    const tooLarge = (): Error => new InvalidInput('file', 'That file is too large to be a recovery key.');
    file += (await collect(limited(stream, MAX_KEY_FILE_BYTES, tooLarge))).toString('latin1');
  });
  if (failure) throw failure;
  return file || (fields.key?.[0] ?? '');
}

/** Resolves to the public half. The address names the one that is expected, unless the owner brings their own. */
async function provenRecipient(context: Context, request: FastifyRequest): Promise<string> {
  const { recipient } = await readKeyPair(await keyTextIn(request));
  const expected = context.config.origins.BACKUP_RECIPIENT
    ? settingOf(context, 'BACKUP_RECIPIENT')
    : field(request.query, 'recipient');
  if (expected && recipient !== expected) throw new InvalidInput('key', 'That is a recovery key, but not this one.');
  return recipient;
}

export async function checkKey(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  try {
    const recipient = await provenRecipient(context, request);
    if (recipient === settingOf(context, 'BACKUP_RECIPIENT')) {
      return redirectWithNotice(context, reply, BACKUPS, 'That is the right recovery key. Keep it where it is.');
    }
    await context.db.write(() => storeSettings(context, { BACKUP_RECIPIENT: recipient }));
  } catch (error) {
    return askForKey(context, request, reply, reportProblem(reply, error));
  }
  if (!destinationOf(context)) return redirectWithNotice(context, reply, `${BACKUPS}/store`, 'That is the key.');
  await startSending(context);
  return redirectWithNotice(
    context,
    reply,
    BACKUPS,
    'That is the key. From now on, each backup also goes to the store.',
  );
}
