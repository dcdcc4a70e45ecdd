import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { InvalidInput, UserError } from '../../../base/errors.js';
import { OutboundError } from '../../../base/http/outbound/error.js';
import { field } from '../../../base/http/serving/fields.js';
import {
  checkSettingText,
  type SettingTexts,
  showSetting,
  storeSettings,
} from '../../../core/settings/admin-settings.js';
import { accessOf, destinationOf } from '../../../operations/backups/store/destination.js';
import { readUploadState } from '../../../operations/backups/store/state.js';
import { startSending } from '../../../operations/backups/supervise.js';
import { type Access, addressOf } from '../../../protocols/s3/address.js';
import { probeBucket } from '../../../protocols/s3/probe.js';
import { BRISK } from '../../../protocols/s3/requests.js';
import { type Problem, reportProblem } from '../frame/failure.js';
import { adminPage, redirectWithNotice } from '../frame/page.js';
import { BACKUPS } from './store.js';

const LABELS = {
  BACKUP_S3_URL: 'The endpoint with the bucket',
  BACKUP_S3_ACCESS_KEY: 'The access key',
  BACKUP_S3_SECRET_KEY: 'The secret key',
  BACKUP_S3_REGION: 'The region',
};
const NAMES = Object.keys(LABELS) as (keyof typeof LABELS)[];
const WORKS = 'The store works: a test file was written, read and deleted.';

function formPage(context: Context, request: FastifyRequest, reply: FastifyReply, problem?: Problem): FastifyReply {
  const settings = NAMES.map((name) => showSetting(context, name));
  const [url, accessKey, secretKey, region] = settings;
  const address = url?.text ? addressOf(url.text) : undefined;
  const stored = { endpoint: address?.origin, bucket: address && `${address.bucket}/${address.prefix}`.slice(0, -1) };
  // Never the keys, not even one that was typed into the address.
  const typed = (name: string): string => field(request.body, name).replace(/[^/]*@|\?.*/g, '');
  return adminPage(context, request, reply, 'admin/backup-store', {
    title: 'A store for backups',
    settings: { url, accessKey, secretKey, region },
    values: problem
      ? { endpoint: typed('endpoint'), bucket: typed('bucket'), region: typed('BACKUP_S3_REGION') }
      : { ...stored, region: region?.text },
    isChangeable: settings.some(({ fixedBy }) => !fixedBy),
    isRemovable: settings.some(({ isSet, fixedBy }) => isSet && !fixedBy),
    isSetUp: destinationOf(context) !== undefined,
    problem,
  });
}

export function showStoreForm(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  return formPage(context, request, reply);
}

/** Providers show an endpoint with or without https://, and some with the bucket in it already. */
function urlIn(body: unknown): string {
  const trimmed = (name: string): string => field(body, name).replace(/^[\s/]+|[\s/]+$/g, '');
  const [endpoint, bucket] = [trimmed('endpoint'), trimmed('bucket')];
  const base = endpoint.includes('://') ? endpoint : `https://${endpoint}`;
  const [name = '', ...folders] = bucket.split('/');
  const hasBucket = base.endsWith(`/${name}`) || base.includes(`//${name}.s3`);
  return [base, ...(hasBucket ? [] : [name]), ...folders].join('/');
}

/** A key that is left empty stays as it is. */
function changesIn({ config }: Context, body: unknown): SettingTexts {
  const changes: SettingTexts = {};
  for (const name of NAMES.filter((name) => !config.origins[name])) {
    const text = name === 'BACKUP_S3_URL' ? urlIn(body) : field(body, name).trim();
    checkSettingText(name, text, LABELS[name]);
    if (text || name === 'BACKUP_S3_REGION') changes[name] = text;
  }
  return changes;
}

function troubleWith({ config }: Context, access: Access): Promise<UserError | undefined> {
  return probeBucket({ config, access, patience: BRISK }).then(
    () => undefined,
    (error) => (error instanceof UserError ? error : Promise.reject(error)),
  );
}

/** Settings that fail the test are kept too, so that only the wrong one is typed again: but not over good ones. */
async function saveAndTest(context: Context, changes: SettingTexts): Promise<void> {
  const access = accessOf(context, changes);
  if (!access) throw new InvalidInput('BACKUP_S3_SECRET_KEY', 'Give both the access key and the secret key.');
  const trouble = await troubleWith(context, access);
  if (trouble instanceof OutboundError && trouble.reason === 'refused') {
    const hint = "A store on a private network, or without https, has to be set in the server's BACKUP_S3_URL.";
    throw new InvalidInput('BACKUP_S3_URL', `${trouble.message} ${hint}`);
  }
  const destination = destinationOf(context);
  if (trouble && destination && readUploadState(context.config, destination)?.newest) {
    throw new InvalidInput('', `Not saved. ${trouble.message}`);
  }
  await context.db.write(() => storeSettings(context, changes));
  if (trouble) throw new InvalidInput('', `The test failed. ${trouble.message}`);
}

export async function saveStore(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  try {
    await saveAndTest(context, changesIn(context, request.body));
  } catch (error) {
    return formPage(context, request, reply, reportProblem(reply, error));
  }
  if (!destinationOf(context)) return redirectWithNotice(context, reply, `${BACKUPS}/key`, WORKS);
  await startSending(context);
  return redirectWithNotice(context, reply, BACKUPS, WORKS);
}

export async function testStore(context: Context, _request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const access = accessOf(context);
  if (!access) return reply.redirect(context.urls.path(`${BACKUPS}/store`), 303);
  const trouble = await troubleWith(context, access);
  return redirectWithNotice(context, reply, BACKUPS, trouble ? { text: trouble.message, tone: 'error' } : WORKS);
}
