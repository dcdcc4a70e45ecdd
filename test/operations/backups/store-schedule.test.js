import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { destinationOf } from '../../../dist/operations/backups/store/destination.js';
import { isUploadDue, isUploading, uploadFailure } from '../../../dist/operations/backups/store/state.js';
import { checkBackupStore } from '../../../dist/operations/doctor/backup-store.js';
import { workersOf } from '../../support/processes.js';
import { runCommand, startProgram } from '../../support/program.js';
import { refusal, STORE_KEYS } from '../../support/s3.js';
import { waitFor } from '../../support/wait.js';
import { MANIFEST, restoreFrom, storeWithKey } from './store-support.js';
import { DAY, mediaOf, siteToBackUp } from './support.js';

const MINUTE = 60_000;
const events = (program, name) => program.logs().filter(({ event }) => event === name);

test('an upload is due after a backup, a start, a failure and a day', () => {
  const tried = (ms, facts) => ({ at: Date.now() - ms, after: 'backup-1', ...facts });
  for (const [isDue, state, uptime = 9 * DAY] of [
    [true, undefined],
    [false, tried(DAY - MINUTE)],
    [true, tried(DAY)],
    [true, tried(MINUTE, { after: 'backup-0' })],
    [true, tried(MINUTE, { is_running: true })],
    [true, tried(2 * MINUTE), MINUTE],
    [false, tried(MINUTE, { failure: 'x' })],
    [true, tried(15 * MINUTE, { failure: 'x' })],
  ]) {
    assert.equal(isUploadDue({ BACKUP_INTERVAL: 86_400 }, state, 'backup-1', uptime), isDue, JSON.stringify(state));
  }
});

test('a server goes on after a kill in mid-upload and after a refusal, and the doctor tells', async (t) => {
  const store = await storeWithKey(t);
  const site = await siteToBackUp(t, store.env);
  const { config } = site;
  const destination = destinationOf(site.context);
  const finding = async () => Object.values(await checkBackupStore(config)).join(' ');
  await site.publish('Kept');
  for (const size of [4096, 4096, 11_000_000]) await site.upload(size);
  assert.match(await finding(), /warning No backup has been sent/);

  const isSecondPart = () => store.requests.some(({ query }) => query.partNumber === '2');
  const hangAtSecondPart = (serve) => {
    if (store.requests.at(-1).query.partNumber === '2') return new Promise(() => {});
    store.once(/^PUT/, hangAtSecondPart);
    return serve();
  };
  store.once(/^PUT/, hangAtSecondPart);
  const env = { ...store.env, DATA_DIR: config.DATA_DIR, BACKUP_INTERVAL: '1', LOG_LEVEL: 'debug' };
  const killed = await startProgram(t, env);
  await waitFor(() => isSecondPart() && store.keys(/media/).length === 2);
  const commandLines = workersOf(killed).map((pid) => readFileSync(`/proc/${pid}/cmdline`, 'utf8'));
  assert.match(commandLines.join(), /backup-process/);
  await killed.kill();
  await waitFor(() => !isUploading(config));
  assert.deepEqual([store.keys(MANIFEST), store.uploads.size], [[], 1]);
  assert.match(await finding(), /warning The last backup did not reach .* cut off/);

  store.once(/^GET/, () => refusal(403, 'InvalidAccessKeyId', { Message: STORE_KEYS.BACKUP_S3_ACCESS_KEY }));
  const program = await startProgram(t, { ...env, WORKERS: '2' });
  await waitFor(() => events(program, 'backup_uploaded').length > 0 && !isUploading(config));
  assert.match(
    events(program, 'backup_upload_failed')
      .map(({ reason }) => reason)
      .join(),
    /cut off.*not know the access key/,
  );
  const sentWhole = store.sent(/^PUT .*media/).filter(({ query }) => !query.partNumber);
  assert.deepEqual([events(program, 'backup_uploaded').length, sentWhole.length], [1, 2]);
  assert.deepEqual([store.uploads.size, uploadFailure(config, destination)], [0, undefined]);
  assert.equal((await program.stop()).code, 0);
  assert.deepEqual(mediaOf((await restoreFrom(t, store)).config), mediaOf(config));

  const doctor = await runCommand(['doctor'], env);
  assert.match(doctor.stdout, /is also in\s+http/);
  const said = JSON.stringify([killed.output, program.output, doctor, commandLines]);
  for (const secret of Object.values(STORE_KEYS)) assert.ok(!said.includes(secret));
  store.objects.clear();
  assert.match(await finding(), /warning .* is no longer in/);
  t.mock.timers.enable({ apis: ['Date'], now: Date.now() + 3 * DAY });
  assert.match(await finding(), /warning .* more than two days/);
});

test('nothing is sent without a public key, and the doctor says so', async (t) => {
  const store = await storeWithKey(t);
  const { context, config } = await siteToBackUp(t, { ...store.env, BACKUP_RECIPIENT: '' });
  assert.equal(destinationOf(context), undefined);
  assert.match((await checkBackupStore(config)).message, /for want of BACKUP_RECIPIENT\./);
  assert.equal(await checkBackupStore((await siteToBackUp(t)).config), undefined);
});
