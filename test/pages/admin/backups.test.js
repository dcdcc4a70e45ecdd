import assert from 'node:assert/strict';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { restore } from '../../../dist/operations/backups/restoring/from-file.js';
import { contents, workspace } from '../../base/db/support.js';
import { backupNames, decay, mediaOf, storedMedia, upload } from '../../operations/backups/support.js';
import { tempFolder } from '../../support/folders.js';
import { signIn, visitor } from '../../support/owner.js';
import { standingFailures } from '../../support/responses.js';
import { startSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

test('/admin/backups', async (t) => {
  const folder = join(tempFolder(t), '<usb>', 'blog');
  const site = await startSite(t, { BACKUP_DIR: folder });
  const owner = await signIn(site);
  await site.publish('Kept');
  await upload(site.context, 300_000);
  async function backUpNow() {
    assert.equal((await owner.post('/admin/backups')).status, 303);
    return waitFor(async () => {
      const page = await owner.text('/admin/backups');
      return !page.includes('http-equiv="refresh"') && page;
    });
  }
  const address = () => `/admin/backups/${backupNames(folder)[0]}`;

  await t.test('a failure shows on every admin page until a backup succeeds', async () => {
    const warns = (client, routes) =>
      Promise.all(routes.map(async (route) => (await client.text(route)).includes('The last backup failed')));
    const routes = ['/admin', '/admin/notes', '/admin/media', '/admin/settings', '/admin/backups'];
    assert.match(await backUpNow(), /&lt;usb&gt; does not exist/);
    assert.deepEqual(await warns(owner, routes), Array(5).fill(true));
    assert.deepEqual(await warns(visitor(site), ['/', '/auth/login']), [false, false]);
    assert.match(site.logs.find(({ event }) => event === 'backup_failed').reason, /does not exist/);
    await backUpNow();
    assert.match(standingFailures(site).join('\n'), /^The last backup failed\. .*does not exist.*$/);

    mkdirSync(dirname(folder));
    assert.match(await backUpNow(), /same disk as the site.*1 note, 1 media file/s);
    assert.deepEqual(await warns(owner, routes), Array(5).fill(false));
    await waitFor(() => standingFailures(site).length === 0);
  });

  await t.test('a download is an archive that restore takes', async () => {
    assert.ok((await owner.text('/admin/backups')).includes(`href="${address()}"`));
    const response = await owner.get(address());
    assert.match(response.headers.get('content-disposition'), /^attachment; filename="starpunk-backup-\w+\.tar\.gz"$/);
    const [file, machine] = [join(tempFolder(t), 'download'), workspace(t)];
    writeFileSync(file, Buffer.from(await response.arrayBuffer()));
    await restore(machine.config, file);
    assert.deepEqual(machine.column('SELECT slug FROM notes'), ['kept']);
    assert.deepEqual(contents(machine.config.mediaDir), mediaOf(site.context.config));
  });

  await t.test('only the owner gets one, and only a backup', async () => {
    assert.match((await visitor(site).get(address())).headers.get('location'), /\/auth\/login/);
    for (const name of ['shared-media', '..%2Fblog', 'backup-20200101T000000000Z']) {
      assert.equal((await owner.get(`/admin/backups/${name}`)).status, 404, name);
    }
  });

  await t.test('a damaged backup never downloads as if it were whole', async () => {
    const stored = join(folder, 'shared-media', storedMedia(folder)[0]);
    decay(stored);
    const download = async () => {
      const response = await owner.get(address());
      assert.equal(response.status, 200);
      await response.arrayBuffer();
    };
    await assert.rejects(download);
    rmSync(stored);
    const response = await owner.get(address());
    assert.deepEqual([response.status, /cannot be downloaded: media\//.test(await response.text())], [409, true]);
  });
});
