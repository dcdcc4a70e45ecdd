import type { Config } from '../../../base/config/config.js';
import { refuseIfInUse } from '../../../base/db/exclusive.js';
import { messageOf, UserError } from '../../../base/errors.js';
import { keepMemoryLow } from '../../../base/memory.js';
import { counted, sizeInWords } from '../../../base/quantities.js';
import { Damage } from '../../../operations/backups/folder/catalogue.js';
import { restoreFromStore } from '../../../operations/backups/restoring/from-store.js';
import type { Restored } from '../../../operations/backups/restoring/replace-site.js';
import {
  type Catalogue,
  type Found,
  filesOf,
  readCatalogue,
  type Unlocked,
} from '../../../operations/backups/store/catalogue.js';
import {
  chooseBackup,
  describeFound,
  isSameSeries,
  seriesAmong,
  whyNoneOpens,
} from '../../../operations/backups/store/choice.js';
import { missingSettings } from '../../../operations/backups/store/destination.js';
import { inspectSettings } from '../../../operations/backups/store/inspection.js';
import type { Progress } from '../../../operations/backups/store/progress.js';
import { readKeyPair } from '../../../operations/backups/store/recovery-key.js';
import { Refusal } from '../../../protocols/s3/refusal.js';
import { PATIENT } from '../../../protocols/s3/requests.js';
import { accessTo, askForRecoveryKey, readAddress } from './input.js';

function refusal(action: string, url: string, problem: string): UserError {
  return new UserError(`Cannot ${action} ${url}: ${problem.replace(/(?<![.?])$/, '.')} Nothing was changed.`);
}

async function openStore(config: Config, url: string): Promise<{ store: Unlocked } & Catalogue> {
  const bucket = { config, access: accessTo(config, url), patience: PATIENT };
  const store = { bucket, recoveryKey: await askForRecoveryKey() };
  const catalogue = await readCatalogue(store).catch((error) => {
    const hint = error instanceof Refusal && error.reason === 'region' ? ' The setting is BACKUP_S3_REGION.' : '';
    throw refusal('read', url, messageOf(error) + hint);
  });
  if (seriesAmong(catalogue.backups).length === 0) throw refusal('restore from', url, whyNoneOpens(catalogue.backups));
  return { store, ...catalogue };
}

async function whatIsLacking(store: Unlocked, keys: Set<string>, backup: Found): Promise<string | undefined> {
  try {
    const lacking = (await filesOf(store, backup)).filter(({ object }) => !keys.has(`${backup.folder}/${object}`));
    return lacking.length > 0 ? `it lacks ${counted(lacking.length, 'file')}` : undefined;
  } catch (error) {
    if (error instanceof Damage) return error.message;
    throw error;
  }
}

export async function listStore(config: Config, address: string): Promise<void> {
  const { url } = readAddress(address);
  const { store, backups, keys } = await openStore(config, url);
  for (const backup of backups) {
    const lack = backup.manifest && (await whatIsLacking(store, keys, backup));
    console.log(describeFound(backup) + (lack ? `  not whole: ${lack}` : ''));
  }
  console.error(`To put one back: starpunk restore ${url}/NAME`);
}

/** One line that is written over, or for a log a line at each tenth. */
function progressPrinter(): (progress: Progress) => void {
  let printedTenth = -1;
  return ({ done, total }) => {
    const percent = Math.floor((done / total) * 100);
    const line = `Fetched ${sizeInWords(done)} of ${sizeInWords(total)} (${percent}%)`;
    if (process.stderr.isTTY) process.stderr.write(`\x1b[K${line}${done < total ? '\r' : '\n'}`);
    else if (Math.floor(percent / 10) > printedTenth) console.error(line);
    printedTenth = Math.floor(percent / 10);
  };
}

function findNamed(url: string, backups: Found[], wanted: string): Found {
  const named = backups.filter(({ name }) => name === wanted);
  // After a change of key, one backup can be there twice.
  const backup = named.find(({ manifest }) => manifest) ?? named[0];
  if (!backup) throw refusal('restore from', url, `it has no ${wanted}. See what it has with --list`);
  return backup;
}

function mentionOthers(backups: Found[], chosen: Found): void {
  const newer = backups.filter((other) => isSameSeries(other, chosen) && other.name > chosen.name);
  for (const { name, flaw } of newer) console.error(`Passed over the newer ${name}: ${flaw}.`);
  for (const { newest } of seriesAmong(backups).filter(({ newest }) => !isSameSeries(newest, chosen))) {
    console.error(`The store also holds another site or address: ${describeFound(newest)}`);
  }
  const closed = backups.filter((other) => !other.manifest && !isSameSeries(other, chosen)).length;
  if (closed > 0) console.error(`It also holds ${counted(closed, 'backup')} that cannot be opened. See --list.`);
}

/** A store that the lost site had in its `.env` is in no backup. */
async function howToGoOnSending(config: Config, { bucket, recoveryKey }: Unlocked): Promise<string[]> {
  const missing = inspectSettings(config, missingSettings);
  if (missing.length === 0) return [];
  const { recipient } = await readKeyPair(recoveryKey);
  const known: Record<string, string> = { BACKUP_S3_URL: bucket.access.url, BACKUP_RECIPIENT: recipient };
  const lines = missing.map((name) => `  ${name}=${known[name] ?? '…'}`);
  return ['No new backup goes to the store until you add this to your settings:', ...lines];
}

export async function restoreUrl(config: Config, address: string, isPartial: boolean): Promise<Restored> {
  const { url, name } = readAddress(address);
  // The restore would find that too, but only after the whole download.
  refuseIfInUse(config.DATABASE_PATH);
  keepMemoryLow();
  const { store, backups } = await openStore(config, url);
  const backup = name ? findNamed(url, backups, name) : chooseBackup(config, url, backups);
  if (!name) mentionOthers(backups, backup);
  if (backup.manifest) console.error(`Restoring ${describeFound(backup)}`);
  const restored = await restoreFromStore(config, store, backup, { isPartial, onProgress: progressPrinter() });
  console.log(`Restored the database and the media from ${url}/${backup.name}`);
  return { ...restored, cautions: [...restored.cautions, ...(await howToGoOnSending(config, store))] };
}
