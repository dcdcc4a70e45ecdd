import assert from 'node:assert/strict';
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { parseConfig } from '../../../dist/base/config/config.js';
import { tryFileLock } from '../../../dist/base/db/file-lock.js';
import { backupFailure, isBackingUp, readState, saveState, writeMark } from '../../../dist/operations/backups/state.js';
import { mayBeDue } from '../../../dist/operations/backups/supervise.js';
import { checkBackups } from '../../../dist/operations/doctor/backups.js';
import { defer } from '../../support/cleanup.js';
import { tempFolder } from '../../support/folders.js';
import { signIn } from '../../support/owner.js';
import { workersOf } from '../../support/processes.js';
import { startProgram } from '../../support/program.js';
import { openSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';
import { backupNames, DAY, restoredFrom, siteToBackUp } from './support.js';

const [MINUTE, HOUR] = [60_000, 3_600_000];
const events = (program, name) => program.logs().filter(({ event }) => event === name);

test('a worker starts no process while there is nothing to find out', async (t) => {
  const { config } = (await openSite(t)).context;
  const ago = (ms) => Date.now() - ms;
  const overdue = { newest_at: ago(2 * DAY), mark: writeMark(config) };
  for (const [isDue, state, uptime = 9 * DAY] of [
    [true, undefined],
    [false, { at: ago(HOUR), newest_at: ago(HOUR) }],
    [true, { at: ago(HOUR), newest_at: ago(HOUR) }, MINUTE],
    [true, { at: ago(-HOUR), newest_at: ago(-HOUR) }],
    [true, { at: ago(MINUTE), newest_at: ago(DAY) }],
    [false, { ...overdue, at: ago(23 * HOUR) }],
    [true, { ...overdue, at: ago(DAY) }],
    [false, { ...overdue, at: ago(MINUTE), mark: 'other' }],
    [true, { ...overdue, at: ago(10 * MINUTE), mark: 'other' }],
    [false, { at: ago(MINUTE), failure: 'x' }],
    [true, { at: ago(HOUR), newest_at: ago(2 * HOUR), failure: 'x' }],
  ]) {
    assert.equal(mayBeDue(config, state, uptime), isDue, JSON.stringify(state));
  }
});

test('of four workers, one makes each backup, and none while nothing changes', async (t) => {
  const program = await startProgram(t, { WORKERS: '4', BACKUP_INTERVAL: '1', LOG_LEVEL: 'debug' });
  const { context, publish } = await openSite(t, program.env);
  const looks = () => program.logs().filter(({ reason }) => reason === 'unchanged').length;
  await publish('First');
  await waitFor(() => looks() > 0);
  assert.equal(events(program, 'backup_complete').length, 1);
  await publish({ content: 'Draft', 'post-status': 'draft' });
  await waitFor(() => events(program, 'backup_complete').length > 1);
  const soFar = looks();
  await waitFor(() => looks() > soFar);
  const [made, folder] = [events(program, 'backup_complete'), context.config.BACKUP_DIR];
  assert.deepEqual([made.map(({ notes }) => notes), events(program, 'backup_failed')], [[1, 2], []]);
  assert.deepEqual(
    made.map(({ backup }) => backup),
    backupNames(folder),
  );
  assert.equal((await restoredFrom(t, folder)).notes.length, 2);
});

test('a kill is a failure until a backup succeeds, and a stop is none', async (t) => {
  const BACKUP_DIR = tempFolder(t);
  // While this is held, the backup's process waits.
  const unlock = tryFileLock(join(BACKUP_DIR, '.lock'));
  defer(t, unlock);
  let program = await startProgram(t, { BACKUP_DIR, BACKUP_INTERVAL: '1' });
  const config = parseConfig(program.env);
  await (await openSite(t, program.env)).publish('First');
  const backupProcess = () => waitFor(() => readState(config)?.is_running && workersOf(program)[0]);

  await backupProcess();
  assert.equal((await program.stop()).code, 0);
  await waitFor(() => workersOf(program).length === 0);
  assert.equal(backupFailure(config), undefined);

  program = await startProgram(t, program.env);
  await backupProcess();
  await program.kill();
  assert.deepEqual([isBackingUp(config), /cut off/.test(backupFailure(config))], [false, true]);

  program = await startProgram(t, program.env);
  process.kill(await backupProcess(), 'SIGKILL');
  await waitFor(() => events(program, 'backup_failed').length > 1);
  assert.match(events(program, 'backup_failed')[0].reason, /cut off/);
  assert.match(backupFailure(config), /ended with SIGKILL/);
  unlock();
  await waitFor(() => events(program, 'backup_complete').length > 0);
  assert.equal(backupFailure(config), undefined);
});

test('after a failure, a site that has lost its database does not become the newest backup', async (t) => {
  const { config, context, publish, backUp, folder } = await siteToBackUp(t);
  await publish('Precious');
  await backUp();
  saveState(config, { failure: 'No room.' });
  const env = { DATA_DIR: config.DATA_DIR, BACKUP_INTERVAL: '1', LOG_LEVEL: 'debug' };
  context.db.close();
  rmSync(config.DATABASE_PATH);

  const program = await startProgram(t, env);
  await waitFor(() => program.logs().some(({ reason }) => reason === 'empty'));
  assert.deepEqual((await restoredFrom(t, folder)).notes, ['precious']);
  assert.match((await checkBackups(parseConfig(program.env)))[0].fix, /starpunk restore/);
  const owner = await signIn(program);
  await waitFor(async () => {
    await owner.post('/admin/backups');
    return backupNames(folder).length > 1;
  });
  assert.deepEqual((await restoredFrom(t, folder)).notes, ['precious']);
  assert.deepEqual((await restoredFrom(t, join(folder, backupNames(folder)[1]))).notes, [], 'unless it is named');
});

test('the doctor warns of a failed, stale or broken backup, and says when the disk is shared', async (t) => {
  const site = await siteToBackUp(t);
  const found = async (config = site.config) =>
    (await checkBackups(config, { isThorough: true })).map(({ status, message }) => `${status}: ${message}`).join('\n');
  assert.match(await found(), /^ok: The site is empty/);
  const file = await site.upload();
  assert.match(await found(), /^ok: The first backup is made .*\nok: The backups share a disk with the site/);
  assert.match(await found({ ...site.config, BACKUP_INTERVAL: 0 }), /^skipped: Automatic backups are off/);
  assert.match(
    await found({ ...site.config, BACKUP_DIR: join(site.folder, 'usb', 'b') }),
    /^warning: .* Mount its disk/,
  );
  t.mock.timers.enable({ apis: ['Date'], now: Date.now() + 3 * DAY });
  assert.match(await found(), /^warning: .* holds no backup of this site/);

  await site.backUp();
  t.mock.timers.tick(30 * DAY);
  assert.match(await found(), /^ok: The newest backup .* has 0 notes, 1 media file/);
  await site.publish('News');
  assert.match(await found(), /^warning: .* is stale/);
  rmSync(site.storedPath(file));
  assert.match(await found(), /^warning: .* is not whole/);
  // Where not even the failure can be written down, the worker remembers it.
  mkdirSync(join(site.config.DATA_DIR, 'backup-state.json.new'));
  saveState(site.config, { failure: 'No room.' });
  assert.match(await found(), /^warning: The last backup failed\. No room\./);
});
