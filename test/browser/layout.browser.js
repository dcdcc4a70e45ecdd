import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { openPage, signInWith } from '../support/browser.js';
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

  await t.test('the owner’s links under a note’s state share a line', async () => {
    await site.publish('Hello', { slug: 'hello' });
    await page.goto(`${site.url}/notes/hello`);
    const [edit, create] = await page.locator('.owner-bar a').evaluateAll((links) => links.map((a) => a.offsetTop));
    assert.equal(edit, create);
  });

  await t.test('the library’s file field has a line to itself, to show the name of the file', async () => {
    await page.goto(`${site.url}/admin/media`);
    const [form, field] = await Promise.all(['.upload', '[type=file]'].map((css) => page.locator(css).boundingBox()));
    assert.equal(field.width, form.width);
  });
});
