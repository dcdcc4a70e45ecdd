import assert from 'node:assert/strict';
import {
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { load } from 'cheerio';
import { deleteMedia } from '../../../dist/core/media/library.js';
import { findDamagedUploads } from '../../../dist/operations/backups/damaged-media/damage.js';
import { putBackUploads } from '../../../dist/operations/backups/damaged-media/put-back.js';
import { runBackup } from '../../../dist/operations/backups/making/run.js';
import { restore } from '../../../dist/operations/backups/restoring/from-file.js';
import { workspace } from '../../base/db/support.js';
import { tempFolder } from '../../support/folders.js';
import { photo, video } from '../../support/images.js';
import { saveMedia } from '../../support/media.js';
import { signIn } from '../../support/owner.js';
import { runCommand, startProgram } from '../../support/program.js';
import { decay, mediaOf, restoredFrom, siteToBackUp } from './support.js';

const PAGE = '/admin/media/damaged';
const flaws = async (config) =>
  (await findDamagedUploads(config, true)).map(({ flaw, goodCopy }) => [flaw, Boolean(goodCopy)]);

test('a damaged upload never replaces its good copy, and the owner is told and puts that back', async (t) => {
  const site = await siteToBackUp(t, { BACKUP_KEEP: '1' });
  const { config, context } = site;
  const path = (name) => join(config.mediaDir, name);
  const [cut, edited, rotten, lost] = [
    await site.upload(),
    await site.upload(),
    await site.upload(),
    await site.upload(),
  ];
  const { variants } = await saveMedia(context, [await photo({ width: 2000, height: 1200 })].values());
  await saveMedia(context, [await video()].values());
  utimesSync(path(rotten), 1000, 1000);
  await site.backUp();
  const good = mediaOf(config);
  assert.deepEqual(await flaws(config), []);

  truncateSync(path(cut), 100);
  truncateSync(path(variants[0].name), 0);
  decay(path(edited));
  decay(path(rotten));
  utimesSync(path(rotten), 1000, 1000);
  rmSync(path(lost));
  const program = await startProgram(t, { DATA_DIR: config.DATA_DIR, BACKUP_INTERVAL: '0' });
  const { stdout } = await runCommand(['doctor'], program.env);
  for (const words of [
    `${cut} (cut`,
    `${edited} (changed)`,
    `${rotten} (changed)`,
    `${lost} (missing)`,
    variants[0].name,
  ]) {
    assert.ok(stdout.replace(/\s+/g, ' ').includes(words), stdout);
  }

  const owner = await signIn(program);
  assert.equal((await runBackup(config, false)).result, 'recent');
  assert.match(await owner.text('/admin/notes'), /uploads are damaged/);
  await site.backUp();
  await site.backUp();
  assert.deepEqual((await restoredFrom(t, site.folder)).media, good);
  const [archive, other] = [join(tempFolder(t), 'site.tar.gz'), workspace(t)];
  assert.match((await runCommand(['backup', archive], program.env)).stderr, /taken from its backups/);
  await restore(other.config, archive);
  assert.deepEqual(mediaOf(other.config), good);

  const $ = load(await owner.text(PAGE));
  const names = $('input[name=name]')
    .toArray()
    .map(({ attribs }) => attribs.value);
  assert.equal(names.length, 5);
  const changed = readFileSync(path(edited));
  assert.match(
    await (await owner.follow(await owner.post(PAGE, { name: names }))).text(),
    /Put back 5 files\..*No damage/s,
  );
  assert.deepEqual(mediaOf(config), good);
  assert.doesNotMatch(await owner.text('/admin/notes'), /uploads are damaged/);
  const kept = readdirSync(config.backupsDir).find((name) => name.startsWith('replaced-'));
  assert.deepEqual(readFileSync(join(config.backupsDir, kept, 'media', edited)), changed);
});

test('one that was damaged before its first backup is reported, until it is mended or deleted', async (t) => {
  const site = await siteToBackUp(t);
  const { config } = site;
  const [mended, deleted] = [await site.upload(), await site.upload()];
  const path = join(config.mediaDir, mended);
  const bytes = readFileSync(path);
  for (const name of [mended, deleted]) truncateSync(join(config.mediaDir, name), 100);
  await site.backUp();
  assert.deepEqual(await flaws(config), Array(2).fill(['cut short', false]));
  writeFileSync(path, bytes);
  await deleteMedia(site.context, deleted);
  await site.backUp();
  assert.deepEqual([await flaws(config), (await restoredFrom(t, site.folder)).media], [[], mediaOf(config)]);
});

test('where an earlier version has backed up the damage, the good copy is taken from an older backup', async (t) => {
  const site = await siteToBackUp(t, { BACKUP_KEEP: '2' });
  const { config, context } = site;
  const name = await site.upload();
  await site.backUp();
  const good = mediaOf(config);
  const recordSize = (size) => context.db.write(() => context.db.run('UPDATE media SET size = ?', size));
  truncateSync(join(config.mediaDir, name), 100);
  await recordSize(100);
  await site.backUp();
  await recordSize(4096);
  assert.equal(statSync(site.storedPath(name)).size, 100);
  await site.backUp();
  assert.deepEqual((await restoredFrom(t, site.folder)).media, good);
});

test('a copy that has decayed is not put back, and a file that is no upload may change', async (t) => {
  const site = await siteToBackUp(t);
  const { config } = site;
  const name = await site.upload();
  writeFileSync(join(config.mediaDir, 'mine.txt'), 'One');
  await site.backUp();
  writeFileSync(join(config.mediaDir, 'mine.txt'), 'Other');
  await site.backUp();
  assert.deepEqual([await flaws(config), (await restoredFrom(t, site.folder)).media], [[], mediaOf(config)]);
  truncateSync(join(config.mediaDir, name), 100);
  decay(site.storedPath(name));
  assert.deepEqual([await putBackUploads(config, [name]), statSync(join(config.mediaDir, name)).size], [0, 100]);
});

test('an archive that may have the only good copy outlives --force', async (t) => {
  const site = await siteToBackUp(t);
  const name = await site.upload();
  const [file, env] = [join(tempFolder(t), 'site.tar.gz'), { DATA_DIR: site.config.DATA_DIR }];
  const backUp = () => runCommand(['backup', file, '--force'], env);
  await backUp();
  await backUp();
  assert.equal(existsSync(`${file}.before-damage`), false);
  const good = readFileSync(file);
  truncateSync(join(site.config.mediaDir, name), 100);
  await backUp();
  const { code, stderr } = await backUp();
  assert.match(stderr, /and so in the backup: .*cut short.*\n.*kept as/);
  assert.deepEqual([code, readFileSync(`${file}.before-damage`)], [0, good]);
});
