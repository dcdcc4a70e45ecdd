import assert from 'node:assert/strict';
import { test } from 'node:test';
import { notesOf, zipOf } from '../operations/transfer/archives.js';
import { SAMPLES } from '../operations/transfer/samples.js';
import { assertAccessible, button, openPage, signInWith } from '../support/browser.js';
import { startSite } from '../support/site.js';

for (const javaScriptEnabled of [true, false]) {
  test(`an archive is checked, imported and exported ${javaScriptEnabled ? 'with' : 'without'} JavaScript`, async (t) => {
    const site = await startSite(t);
    const page = await openPage(t, { javaScriptEnabled });
    await signInWith(page, site);
    await page.goto(`${site.url}/admin/transfer`);
    const buffer = await zipOf(SAMPLES.mastodon);
    await page.getByLabel('Archive').setInputFiles({ name: 'archive.zip', mimeType: 'application/zip', buffer });
    await page.getByLabel('Only check it').check();
    await button(page, 'Upload and import').click();
    await page.getByText('Would import 2 posts').waitFor();
    if (javaScriptEnabled) await assertAccessible(page);
    assert.equal(notesOf(site).length, 0);

    await button(page, 'Import it now').click();
    await page.getByText('Imported 2 posts').waitFor();
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByText('Download the export').click(),
    ]);
    assert.match(download.suggestedFilename(), /^starpunk-.*\.zip$/);
    assert.equal(await download.failure(), null);
  });
}
