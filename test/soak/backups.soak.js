import assert from 'node:assert/strict';
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, rmSync, statfsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { fileURLToPath } from 'node:url';
import { deleteMedia } from '../../dist/core/media/library.js';
import { runBackup } from '../../dist/operations/backups/making/run.js';
import { contents } from '../base/db/support.js';
import { backupNames, mediaOf, restoredFrom, siteToBackUp, storedMedia } from '../operations/backups/support.js';
import { defer } from '../support/cleanup.js';
import { tempFolder } from '../support/folders.js';
import { signIn } from '../support/owner.js';
import { startProgram } from '../support/program.js';
import { waitFor } from '../support/wait.js';

const MB = 2 ** 20;
const KILLED_BACKUP = fileURLToPath(new URL('../faults/killed-backup.js', import.meta.url));

test('a kill before any one change to the disk leaves only whole backups, and the next clears up', async (t) => {
  const site = await siteToBackUp(t, { BACKUP_KEEP: '1' });
  await site.publish('Old');
  const [, doomed] = [await site.upload(), await site.upload()];
  const { name: oldName } = await site.backUp();
  const old = { notes: ['old'], media: mediaOf(site.config) };
  await deleteMedia(site.context, doomed);
  await site.publish('New');
  await site.upload(100_000);
  const now = { notes: ['old', 'new'], media: mediaOf(site.config) };

  const seen = new Set();
  for (let step = 1; ; step++) {
    const BACKUP_DIR = tempFolder(t);
    cpSync(site.folder, BACKUP_DIR, { recursive: true });
    const env = { DATA_DIR: site.config.DATA_DIR, BACKUP_DIR, BACKUP_KEEP: '1' };
    const { signal, status, stderr } = spawnSync(process.execPath, [KILLED_BACKUP, String(step)], { env });
    assert.ok(signal === 'SIGKILL' || status === 0, String(stderr));
    const names = backupNames(BACKUP_DIR);
    seen.add(names.map((name) => (name === oldName ? 'old' : 'new')).join());
    for (const name of names) {
      const { notes, media } = await restoredFrom(t, join(BACKUP_DIR, name));
      assert.deepEqual({ notes, media }, name === oldName ? old : now, `step ${step}`);
    }
    assert.equal((await runBackup({ ...site.config, BACKUP_DIR }, true)).result, 'made');
    assert.deepEqual([readdirSync(BACKUP_DIR).length, storedMedia(BACKUP_DIR).length], [3, 2], `step ${step}`);
    if (signal) continue;
    t.diagnostic(`${step - 1} kills`);
    break;
  }
  assert.deepEqual([...seen], ['old', 'old,new', 'new']);
});

/** A file system of 32 MB, or nothing if it may not be mounted. */
function smallDisk(t) {
  const disk = tempFolder(t);
  if (spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=32m', 'tmpfs', disk]).status !== 0) return undefined;
  defer(t, () => execFileSync('umount', [disk]));
  const free = () => statfsSync(disk).bavail * statfsSync(disk).bsize;
  const ballast = join(disk, 'ballast');
  const fill = () => assert.throws(() => writeFileSync(ballast, Buffer.alloc(33 * MB)), { code: 'ENOSPC' });
  return { path: disk, free, fill, empty: () => rmSync(ballast) };
}

test('backups stop short of filling a disk, and survive something else filling it', async (t) => {
  const disk = smallDisk(t);
  if (!disk) return t.skip('needs root, to mount a tmpfs');
  const site = await siteToBackUp(t, { BACKUP_DIR: join(disk.path, 'backups') });
  await site.upload();
  await site.backUp();
  await site.upload(2 * MB);
  const before = [contents(site.folder), disk.free()];

  // The disk fills after the check for room, when the new file is on its way.
  const running = runBackup(site.config, true);
  while (!existsSync(join(site.folder, '.unfinished', 'media'))) await new Promise(setImmediate);
  disk.fill();
  assert.match((await running).failure, /ENOSPC.*Make room/);
  disk.empty();
  assert.deepEqual([contents(site.folder), disk.free()], before);

  let media;
  for (;;) {
    const { failure } = await runBackup(site.config, true);
    assert.ok(disk.free() >= 3.1 * MB, 'a tenth stays free');
    if (failure) {
      assert.match(failure, /has to leave 3.2 MB free/);
      break;
    }
    media = mediaOf(site.config);
    await site.upload(2 * MB);
  }
  assert.ok(disk.free() < 7 * MB, 'it went on while there was room');
  assert.deepEqual((await restoredFrom(t, site.folder)).media, media);
});

test("when the site's own disk is full, the admin says so, and backups go on once there is room", async (t) => {
  const disk = smallDisk(t);
  if (!disk) return t.skip('needs root, to mount a tmpfs');
  const program = await startProgram(t, { DATA_DIR: disk.path, BACKUP_INTERVAL: '1' });
  const owner = await signIn(program);
  // An empty site is not tried again, so its failure would end by itself.
  await owner.post('/admin', { content: 'Worth keeping', action: 'publish' });
  await owner.post('/admin/backups');
  const warns = async () => (await owner.text('/admin/notes')).includes('The last backup failed');
  await waitFor(() => program.logs().some(({ event }) => event === 'backup_complete'));
  disk.fill();
  await owner.post('/admin/backups');
  await waitFor(warns);
  assert.match(await owner.text('/admin/doctor'), /The last backup failed.*Make room/);
  disk.empty();
  await waitFor(async () => !(await warns()));
});

test('rsync carries off a folder that restores, while backups are made and dropped', async (t) => {
  if (spawnSync('rsync', ['--version']).error) return t.skip('needs rsync');
  const site = await siteToBackUp(t, { BACKUP_KEEP: '3' });
  const states = new Map();
  const files = [await site.upload(), await site.upload()];
  async function changeAndBackUp() {
    await deleteMedia(site.context, files.shift());
    files.push(await site.upload(200_000));
    states.set((await site.backUp()).name, mediaOf(site.config));
  }
  for (let count = 0; count < 3; count++) await changeAndBackUp();

  const mirror = tempFolder(t);
  for (let round = 0; round < 30; round++) {
    // Into an empty folder and into a mirror by turns, and slowly enough to last through the backup.
    const target = round % 2 ? mirror : tempFolder(t);
    const rsync = spawn('rsync', ['-a', '--delete', '--bwlimit=4m', `${site.folder}/`, target]);
    const [[code]] = await Promise.all([once(rsync, 'close'), changeAndBackUp()]);
    assert.ok([0, 23, 24].includes(code), `rsync ended with ${code}`);
    const { backup, media } = await restoredFrom(t, target);
    assert.deepEqual(media, states.get(backup.name));
    assert.ok([...states.keys()].slice(-2).includes(backup.name), 'the newest that was there when the copy began');
  }
});
