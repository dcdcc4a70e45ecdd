import assert from 'node:assert/strict';
import { parseConfig } from '../../../dist/base/config/config.js';
import { settleIn } from '../../../dist/operations/backups/careful/settle.js';
import { destinationOf } from '../../../dist/operations/backups/store/destination.js';
import { makeKeyPair } from '../../../dist/operations/backups/store/recovery-key.js';
import { runUpload } from '../../../dist/operations/backups/store/run.js';
import { JOBS } from '../../../dist/program/jobs.js';
import { tempFolder } from '../../support/folders.js';
import { runCommand } from '../../support/program.js';
import { STORE_KEYS, startStore } from '../../support/s3.js';
import { siteToBackUp } from './support.js';

export const [MEDIA, MANIFEST] = [/\/media\//, /manifest\.json\.age$/];

/** A store, a key pair, and the settings for both. */
export async function storeWithKey(t) {
  const [store, pair] = [await startStore(t), await makeKeyPair()];
  const env = { ...store.env, BACKUP_RECIPIENT: pair.recipient, BASE_URL: 'https://blog.example/' };
  return { ...store, ...pair, env, address: env.BACKUP_S3_URL };
}

/** A site with no server, whose backups are made and sent in this process. */
export async function siteThatSends(t, env) {
  const site = await siteToBackUp(t, env);
  await settleIn(site.context, async () => JOBS);
  const upload = {
    config: site.config,
    installation: site.config.DATA_DIR,
    patience: { silenceMs: 60_000, pausesMs: [1] },
  };
  const tryToSend = () => runUpload({ ...upload, destination: destinationOf(site.context) }, () => {});
  async function send() {
    const outcome = await tryToSend();
    assert.deepEqual([outcome.failure, outcome.untidy], [undefined, undefined]);
    return outcome;
  }
  return { ...site, tryToSend, send, backUpAndSend: () => site.backUp().then(send) };
}

/** Runs `starpunk restore` with nothing but the store's keys, on an empty machine unless `env` names a folder. */
export async function restoreFrom(t, store, { args = [store.address], input = store.recoveryKey, env } = {}) {
  const settings = { DATA_DIR: tempFolder(t), ...STORE_KEYS, ...env };
  return { ...(await runCommand(['restore', ...args], settings, { input })), config: parseConfig(settings) };
}

/** Changes one byte of an object. */
export function damage({ objects }, key, at = -9) {
  const bytes = Buffer.from(objects.get(key));
  bytes[(at + bytes.length) % bytes.length] ^= 1;
  objects.set(key, bytes);
}
