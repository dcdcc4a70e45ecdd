import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { assertAccessible, button, openPage, signInWith } from '../support/browser.js';
import { startFederatedSite, startRemote } from '../support/fediverse.js';
import { startBlog } from '../support/following.js';
import { waitFor } from '../support/wait.js';

for (const javaScriptEnabled of [true, false]) {
  test(`the owner follows, imports, mends and unfollows ${javaScriptEnabled ? 'with' : 'without'} script`, async (t) => {
    const [site, blog] = [await startFederatedSite(t), await startBlog(t)];
    await (await startRemote(t, site)).account('bo').follow();
    const page = await openPage(t, { javaScriptEnabled, viewport: { width: 390, height: 800 }, statuses: [400, 404] });
    const link = (name) => page.getByRole('link', { name });
    async function see(text) {
      await page.getByText(text).first().waitFor();
      await page.waitForLoadState();
      if (javaScriptEnabled) await assertAccessible(page);
    }
    await signInWith(page, site);

    await page.goto(`${site.url}/admin/following?add=two+words`);
    await see('You follow nobody yet');
    await button(page, 'Find').click();
    await see('a handle such as');
    await page.getByLabel('Whom do you want to follow?').fill(blog.url);
    await button(page, 'Find').click();
    await see('A word from Reeds');
    await button(page, 'Follow').first().click();
    await see('You follow Reeds.');

    await page.goto(`${site.url}/admin/activity`);
    await button(page, /Follow back/).click();
    await see('You asked to follow BO.');

    await page.goto(`${site.url}/admin/following`);
    const outlines = `<outline text="Old" xmlUrl="${blog.url}/gone"/><outline xmlUrl="none"/>`;
    const buffer = Buffer.from(`<opml><body><outline text="Birds">${outlines}</outline></body></opml>`);
    await page.locator('#list').setInputFiles({ name: 'feeds.opml', mimeType: 'text/xml', buffer });
    await button(page, 'Follow them').click();
    await see('Added 1 feed. 1 could not be used.');
    await waitFor(async () => (await (await page.goto(`${site.url}/admin/following`)).text()).includes('>Dead<'));
    await see('To look at (2)');

    await link('Change the address').click();
    await see('If the feed has moved');
    await page.getByLabel('Address').fill(`${blog.url}/links`);
    await page.getByLabel('Mute').check();
    await button(page, 'Save').click();
    await see('Muted');

    await link(/Edit.*Reeds/).click();
    await link('Unfollow…').click();
    await see('Unfollow Reeds?');
    await button(page, 'Unfollow').click();
    await see('You no longer follow Reeds.');

    const [download] = await Promise.all([page.waitForEvent('download'), link('Download feeds as OPML').click()]);
    const opml = readFileSync(await download.path(), 'utf8');
    assert.match(opml, /text="Birds".*\n.*text="Old".*\/links"/);
    assert.doesNotMatch(opml, /Reeds/);
  });
}
