import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import test from 'node:test';
import { makeLightCopies } from '../../dist/core/media/light/making.js';
import { THEMES } from '../../dist/core/settings/store.js';
import { updateSiteSettings } from '../../dist/core/update-settings.js';
import { openPage } from '../support/browser.js';
import { photo } from '../support/images.js';
import { saveMedia } from '../support/media.js';
import { openSite, startSite } from '../support/site.js';

test('a phone takes the copy that fits each place, and the page is laid out as it is without them', async (t) => {
  const { context, publish } = await openSite(t);
  const photos = [];
  for (const height of [1600, 400, 401, 402]) {
    const { name } = await saveMedia(context, Readable.from([await photo({ width: 1600, height, quality: 98 })]));
    photos.push(context.urls.media(name));
  }
  await publish({ content: 'Three', photo: [photos[1], photos[0], photos[2]] });
  await publish({ content: 'One', photo: photos[3] });
  await makeLightCopies(context, () => false);
  const site = await startSite(t, { DATA_DIR: context.config.DATA_DIR });

  for (const theme of THEMES) {
    await updateSiteSettings(site.context.db, { theme });
    const page = await openPage(t, { viewport: { width: 412, height: 2000 }, deviceScaleFactor: 1.75 });
    const images = page.locator('.h-feed img');
    const boxes = () => images.evaluateAll((all) => all.map((image) => image.getBoundingClientRect().toJSON()));
    await page.goto(site.url);
    const taken = await images.evaluateAll(async (all) => {
      await Promise.all(all.map((image) => image.decode()));
      return all.map(({ currentSrc }) => currentSrc.replace(/.*-/, ''));
    });
    assert.deepEqual(taken, ['720w.avif', '720w.avif', '360w.avif', '720w.avif'], theme);
    const withCopies = await boxes();
    await images.evaluateAll((all) => Promise.all(all.map((image) => image.parentElement.replaceWith(image))));
    for (const [at, box] of (await boxes()).entries())
      for (const side of ['x', 'y', 'width', 'height'])
        assert.ok(Math.abs(box[side] - withCopies[at][side]) < 2, theme);
  }
});
