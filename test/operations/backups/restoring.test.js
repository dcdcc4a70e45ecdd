import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { cpSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { deleteMedia } from '../../../dist/core/media/library.js';
import { backupsAt, restoreNewest } from '../../../dist/operations/backups/restoring/from-folder.js';
import { contents, workspace } from '../../base/db/support.js';
import { tempFolder } from '../../support/folders.js';
import { startSite } from '../../support/site.js';
import { decay, mediaOf, restoredFrom, siteToBackUp } from './support.js';

/** An older backup with one note and one file, and a newer one with two of each. */
async function twoBackups(t) {
  const site = await siteToBackUp(t);
  await site.publish('Early');
  const early = await site.upload();
  const older = (await site.backUp()).name;
  await site.publish('Late');
  const late = await site.upload();
  return { ...site, early, late, older, newer: (await site.backUp()).name };
}

function copyOf(t, folder) {
  const copy = join(tempFolder(t), 'off site');
  cpSync(folder, copy, { recursive: true });
  return copy;
}

test('the command lists a folder, and restores from it alone', async (t) => {
  const site = await twoBackups(t);
  const [folder, machine] = [copyOf(t, site.folder), workspace(t)];
  const before = contents(folder);
  const { stdout } = await machine.run('restore', folder, '--list');
  const line = (name, counts) => `${name}  \\d{4}-.* UTC  ${counts}, \\d+ KB\\n`;
  const lines = line(site.newer, '2 notes, 2 media files') + line(site.older, '1 note, 1 media file');
  assert.match(stdout, new RegExp(`^${lines}$`));
  assert.equal(contents(machine.config.DATA_DIR), undefined);

  decay(join(folder, site.newer, 'starpunk.db'));
  const fallback = await machine.run('restore', folder);
  assert.deepEqual([fallback.code, machine.column('SELECT slug FROM notes')], [0, ['early']]);
  assert.match(fallback.stderr, new RegExp(`Passed over the newer ${site.newer}: its database is missing or damaged`));
  decay(join(folder, site.newer, 'starpunk.db'));
  assert.equal((await machine.run('restore', folder)).code, 0);
  assert.deepEqual(contents(folder), before);

  const { text, request } = await startSite(t, machine.env);
  assert.match(await text('/'), /Late.*Early/s);
  const served = Buffer.from(await (await request(`/media/${site.late}`)).arrayBuffer());
  assert.deepEqual(served, readFileSync(join(site.config.mediaDir, site.late)));
  const refused = await machine.run('restore', folder);
  assert.deepEqual([refused.code, /the server is running/.test(refused.stderr)], [1, true]);
});

test('a backup that is not whole is passed over, or taken in part on request', async (t) => {
  const site = await twoBackups(t);
  const late = site.storedPath(site.late).slice(site.folder.length);
  const edit = (change) => (path) => writeFileSync(path, change(readFileSync(path, 'utf8')));
  const escaping = (path) => {
    edit((text) => text.replace(site.late, '../../outside'))(path);
    const sha256 = createHash('sha256').update(readFileSync(path)).digest('hex');
    const reseal = edit((text) => JSON.stringify({ ...JSON.parse(text), media_list: { size: 1, sha256 } }));
    reseal(join(dirname(path), 'manifest.json'));
  };
  for (const [file, damage, flaw] of [
    [late, rmSync, /media file .* is missing or damaged/],
    [late, decay, /media file .* is missing or damaged/],
    [`${site.newer}/starpunk.db`, (path) => truncateSync(path, 8192), /database is missing or damaged/],
    [`${site.newer}/media.json`, decay, /media\.json is damaged/],
    [`${site.newer}/media.json`, escaping, /media\.json is damaged/],
    [`${site.newer}/manifest.json`, rmSync, /manifest\.json is missing/],
    [`${site.newer}/manifest.json`, edit(() => 'null'), /manifest\.json is damaged/],
  ]) {
    const folder = copyOf(t, site.folder);
    damage(join(folder, file));
    const { notes, passedOver } = await restoredFrom(t, folder);
    assert.deepEqual([notes, passedOver.length], [['early'], 1]);
    assert.match(passedOver[0].flaw, flaw);
  }

  const { config, column } = workspace(t);
  const restore = async (isPartial) => restoreNewest(config, site.folder, await backupsAt(site.folder), isPartial);
  decay(site.storedPath(site.early));
  await assert.rejects(restore(false), /no backup there is whole\. Nothing was changed.*--partial/s);
  assert.deepEqual(contents(config.DATA_DIR), {});
  assert.deepEqual((await restore(true)).missing, [site.early]);
  assert.deepEqual([column('SELECT count(*) FROM notes'), Object.keys(mediaOf(config))], [[2], [site.late]]);

  writeFileSync(join(site.folder, site.newer, 'manifest.json'), '{"format":2}');
  await assert.rejects(restore(true), /a newer StarPunk made it/);
  await assert.rejects(backupsAt(tempFolder(t)), /holds no automatic backups.*starpunk import/);
});

test('going back on the same machine moves only the media that differ', async (t) => {
  const site = await twoBackups(t);
  const before = mediaOf(site.config);
  await deleteMedia(site.context, site.late);
  const newest = await site.upload();
  site.context.db.close();
  const { backupsDir } = site.config;
  const { kept } = await restoreNewest(site.config, backupsDir, await backupsAt(backupsDir), false);
  assert.deepEqual([mediaOf(site.config), Object.keys(contents(join(kept, 'media')))], [before, [newest]]);
});
