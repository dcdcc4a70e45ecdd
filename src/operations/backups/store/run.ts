import type { Settings } from '../../../base/config/config.js';
import type { Connection } from '../../../base/db/open.js';
import { messageOf, UserError } from '../../../base/errors.js';
import { keepMemoryLow } from '../../../base/memory.js';
import { listObjects } from '../../../protocols/s3/objects.js';
import { PATIENT, type Patience } from '../../../protocols/s3/requests.js';
import { Damage, listBackups, madeAt, newestOf } from '../folder/catalogue.js';
import { inspect, siteOf } from '../site/fingerprint.js';
import type { Destination } from './destination.js';
import { encryptionTo } from './encryption.js';
import { Names } from './layout.js';
import { parcelsOf } from './parcels.js';
import type { Progress } from './progress.js';
import { dropOld, dropOpenUploads } from './prune.js';
import { Sending } from './send.js';
import type { Arrived } from './state.js';

export interface Upload {
  config: Settings;
  destination: Destination;
  installation: string;
  patience?: Patience;
}

export interface Settled {
  result: 'settled';
  /** Absent while the site has no backup. */
  newest?: Arrived;
  /** Absent if the store lacked nothing. */
  sent?: { backup: string; sent_objects: number; sent_bytes: number };
  /** Why something old could not be removed. That is no failure of the upload. */
  untidy?: string;
}

export type UploadOutcome = Settled | { result: 'failed'; failure: string };

function namingSecretOf(connection: Connection): string {
  const secret = connection.prepare<[], string>('SELECT secret FROM backup_naming').pluck().get();
  if (!secret) throw new Error('the table backup_naming is empty');
  return secret;
}

async function sendNewest(upload: Upload, onProgress: (progress: Progress) => void): Promise<Settled> {
  const { config, destination, installation, patience = PATIENT } = upload;
  const encryption = await encryptionTo(destination.recipient);
  const backup = newestOf(await listBackups(config.BACKUP_DIR), inspect(config.DATABASE_PATH, siteOf));
  if (!backup) return { result: 'settled' };
  const secret = inspect(config.DATABASE_PATH, namingSecretOf);
  const names = new Names(secret, destination.recipient, config.BASE_URL, installation);
  const store = { bucket: { config, access: destination.access, patience }, names };
  const path = `${names.folder}/${names.backup(backup.name)}`;

  const objects = await listObjects(store.bucket, names.site);
  const leftOpen = await dropOpenUploads(store, objects).then(() => undefined, messageOf);
  const sending = new Sending(store, encryption, path, objects);
  await sending.send(await parcelsOf(config, names, backup), onProgress);
  const leftOld = await dropOld(store, path, config.BACKUP_KEEP).then(() => undefined, messageOf);
  const sent = { backup: backup.name, sent_objects: sending.due.size, sent_bytes: sending.bytes };
  return {
    result: 'settled',
    newest: { path, made_at: madeAt(backup) },
    sent: sending.due.size > 0 ? sent : undefined,
    untidy: leftOld ?? leftOpen,
  };
}

function explain(error: unknown): string {
  const cause = messageOf(error).replace(/\.$/, '');
  if (error instanceof Damage) return `The newest backup on this server cannot be sent: ${cause}. Make a new one.`;
  return error instanceof UserError ? `${cause}.` : `It could not be sent: ${cause}. Run "starpunk doctor".`;
}

/** Sees to it that the store has the site's newest backup, then drops the oldest there. It is not for a worker. */
export function runUpload(upload: Upload, onProgress: (progress: Progress) => void): Promise<UploadOutcome> {
  keepMemoryLow();
  return sendNewest(upload, onProgress).catch((error) => ({ result: 'failed', failure: explain(error) }));
}
