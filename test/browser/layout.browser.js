import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { THEMES } from '../../dist/core/settings/store.js';
import { updateSiteSettings } from '../../dist/core/update-settings.js';
import { button, openPage, signInWith } from '../support/browser.js';
import { photo } from '../support/images.js';
import { saveMedia } from '../support/media.js';
import { startSite } from '../support/site.js';

test('on a narrow phone', async (t) => {
  const site = await startSite(t);
  const page = await openPage(t, { viewport: { width: 320, height: 640 } });
  await signInWith(page, site);

  await t.test('a very tall photo fits a screen in a list, and has its full size on its own page', async () => {
    const file = await saveMedia(site.context, Readable.from([await photo({ width: 200, height: 2000 })]));
    await site.publish({ photo: site.context.urls.media(file.name) }, { slug: 'tall' });
    const heightAt = async (route) => {
      await page.goto(site.url + route);
      return (await page.locator('.photos img').boundingBox()).height;
    };
    assert.ok((await heightAt('/')) <= 640);
    assert.equal(await heightAt('/notes/tall'), 2000);
  });

  await t.test('years that number a list show, in every theme', async () => {
    await site.publish({ content: { html: '<ol start="2024"><li>What a year.</li></ol>' } }, { slug: 'year' });
    for (const theme of THEMES.toReversed()) {
      await updateSiteSettings(site.context.db, { theme });
      await page.goto(`${site.url}/notes/year`);
      const room = await page
        .locator('.e-content li')
        .first()
        .evaluate((item) => {
          const text = new Range();
          text.selectNodeContents(item);
          return text.getClientRects()[0].left - item.closest('.e-content').getBoundingClientRect().left;
        });
      assert.ok(room > 36, `${theme} leaves ${room} px for the number`);
    }
  });

  await t.test('the owner’s links under a note’s state share a line', async () => {
    await site.publish({ name: 'Hello', content: 'A page', 'mp-channel': 'pages' }, { slug: 'hello' });
    await page.goto(`${site.url}/hello`);
    const [edit, menu] = await page.locator('.owner-bar a').evaluateAll((links) => links.map((a) => a.offsetTop));
    assert.equal(edit, menu);
  });

  await t.test('the library’s file field has a line to itself, to show the name of the file', async () => {
    await page.goto(`${site.url}/admin/media`);
    const [form, field] = await Promise.all(['.upload', '[type=file]'].map((css) => page.locator(css).boundingBox()));
    assert.equal(field.width, form.width);
  });
});

test('without script, a photo opens large, leads to the next and closes', async (t) => {
  const site = await startSite(t);
  const file = await saveMedia(site.context, Readable.from([await photo({ width: 900, height: 600 })]));
  await site.publish({ photo: ['One', 'Two'].map((alt) => ({ value: site.context.urls.media(file.name), alt })) });
  const page = await openPage(t, { javaScriptEnabled: false, viewport: { width: 390, height: 800 } });
  await page.goto(`${site.url}/photos`);
  const large = page.locator('.lightbox:visible img');
  assert.equal(await large.count(), 0);
  await page.getByRole('link', { name: 'One' }).click();
  assert.equal((await large.boundingBox()).width, 390);
  await page.getByRole('link', { name: 'Next' }).click();
  assert.equal(await large.getAttribute('alt'), 'Two');
  await page.getByRole('link', { name: 'Close' }).click();
  assert.equal(await large.count(), 0);
});

test('the owner tries an accent, saves a theme and adds to the menu', async (t) => {
  const site = await startSite(t);
  const page = await openPage(t);
  await signInWith(page, site);
  await page.goto(`${site.url}/admin/appearance`);
  await page.getByLabel('Green').check();
  await page.frameLocator('[title$=Console]').locator('[href*="accent-2b8a3e"]').waitFor({ state: 'attached' });
  await page.getByRole('radio', { name: 'Console' }).check({ force: true });
  await button(page, 'Save').click();
  await page.getByText('Saved.').waitFor();

  await page.goto(`${site.url}/admin/menu`);
  await page.getByLabel('Address of a new link').fill('photos');
  await page.keyboard.press('Enter');
  await page.getByText('Saved.').waitFor();
  await page.goto(site.url);
  assert.deepEqual(await page.locator('.masthead nav a').allTextContents(), ['Archive', 'Tags', 'Search', 'Photos']);
  assert.match(await page.evaluate(() => getComputedStyle(document.body).fontFamily), /monospace/);
});
