import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { restoreFrom } from '../operations/backups/store-support.js';
import { assertAccessible, button, openPage, signInWith } from '../support/browser.js';
import { STORE_KEYS, startStore } from '../support/s3.js';
import { startSite } from '../support/site.js';

for (const javaScriptEnabled of [false, true]) {
  test(`setting up a store on a phone, ${javaScriptEnabled ? 'with' : 'without'} JavaScript`, async (t) => {
    const [store, site] = [await startStore(t), await startSite(t)];
    await site.publish('Kept');
    const page = await openPage(t, { javaScriptEnabled, viewport: { width: 390, height: 844 }, statuses: [400] });
    const link = (name) => page.getByRole('link', { name });
    async function see(text) {
      await page.getByText(text).waitFor();
      if (javaScriptEnabled) await assertAccessible(page);
    }
    await signInWith(page, site);
    await page.goto(`${site.url}/admin/backups`);
    await see('If this server is lost');
    await link('Set it up').click();
    await page.getByLabel('Endpoint').fill(store.url);
    await page.getByLabel('Bucket').fill('bakcups/blog');
    await page.getByLabel('Access key').fill(STORE_KEYS.BACKUP_S3_ACCESS_KEY);
    await page.getByLabel('Secret key').fill(STORE_KEYS.BACKUP_S3_SECRET_KEY);
    await button(page, 'Save and test').click();
    await see('has no bucket named');
    await page.getByLabel('Bucket').fill('backups/blog');
    await button(page, 'Save and test').click();
    await see('The store works');
    await button(page, 'Make a recovery key').click();
    await see('the only time that it is shown');
    const [download] = await Promise.all([page.waitForEvent('download'), link('Save as a file').click()]);
    await link('I have saved it').click();
    await see('Fetch it from where you saved it');
    await page.getByLabel('Or choose its file').setInputFiles(await download.path());
    await button(page, 'Check the key').click();
    await page.locator('#store:has-text("The newest there is from"):not(:has-text("Sending"))').waitFor();
    await see('The newest there is from');

    const input = readFileSync(await download.path(), 'utf8');
    const { code, stderr } = await restoreFrom(t, store, { args: [/starpunk restore (\S+)/.exec(input)[1]], input });
    assert.equal(code, 0, stderr);
  });
}
