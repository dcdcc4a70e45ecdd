import assert from 'node:assert/strict';
import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { runBackup } from '../../dist/operations/backups/making/run.js';
import { archiveOf, connectedSite, serve, succeeds } from '../operations/backups/careful-support.js';
import { upload } from '../operations/backups/support.js';
import { assertAccessible, button, openPage, signInWith } from '../support/browser.js';
import { tempFolder } from '../support/folders.js';

test('without script, the owner ends a pause, sends what is held, and puts a damaged upload back', async (t) => {
  const { site: lost, settings, told, note } = await connectedSite(t);
  const DATA_DIR = tempFolder(t);
  await succeeds(['restore', await archiveOf(t, lost)], { DATA_DIR });
  const site = await serve(t, { ...settings, DATA_DIR });
  const { config } = site.context;
  await site.publish(note('<b>Moved</b> to a new address'));
  await site.quiet();
  const file = await upload(site.context);
  await runBackup(config, true);
  truncateSync(join(config.mediaDir, file), 10);
  await runBackup(config, true);

  const checker = await openPage(t);
  await signInWith(checker, site);
  for (const route of ['/admin/jobs', '/admin/jobs/held', '/admin/media/damaged']) {
    await checker.goto(site.url + route);
    await assertAccessible(checker);
  }

  const page = await openPage(t, { javaScriptEnabled: false });
  await signInWith(page, site);
  await page.getByRole('link', { name: 'Review' }).first().click();
  await button(page, /This is the real site/).click();
  await button(page, /Send all/).click();
  await page.getByText('Nothing is held').waitFor();
  await site.quiet();
  assert.ok(told().includes('Mastodon POST'));
  await page.getByRole('link', { name: 'Review' }).click();
  await button(page, /Put the good copies back/).click();
  await page.getByText('No damage was found').waitFor();
});
