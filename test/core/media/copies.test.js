import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import sharp from 'sharp';
import { InvalidInput } from '../../../dist/base/errors.js';
import { deleteMedia } from '../../../dist/core/media/library.js';
import { scaledCopy } from '../../../dist/core/media/scaled-copy.js';
import { withScreenCopies } from '../../../dist/core/media/screen-copies.js';
import { findMedia, nextWithoutScreenCopy } from '../../../dist/core/media/store.js';
import { startMediaUpkeep } from '../../../dist/core/media/upkeep.js';
import { defer } from '../../support/cleanup.js';
import { animation, canvas, mediaFiles, photo, SECRET } from '../../support/images.js';
import { saveMedia } from '../../support/media.js';
import { openSite, startSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

/** The hardest picture to make small. */
const noise = (width, height, channels = 3) =>
  sharp(randomBytes(width * height * channels), { raw: { width, height, channels } });

test('every photo has a copy for screens', async (t) => {
  const site = await startSite(t);
  const { context } = site;
  const { db, config } = context;
  const save = (bytes) => saveMedia(context, Readable.from([bytes]));
  const rows = {
    'a light JPEG is its own': [photo(), /^\.jpg$/],
    'a light animation is its own': [animation('gif'), /^\.gif$/],
    'a variant will do': [canvas(2400, 1000).jpeg({ quality: 100 }).toBuffer(), /^-1920w\.jpg$/],
    'a heavy JPEG': [noise(1500, 1100).jpeg({ quality: 95 }).toBuffer(), /^-screen\.jpg$/],
    'a heavy PNG': [noise(600, 500).png().toBuffer(), /^-screen\.jpg$/],
    'an AVIF': [photo({ format: 'avif', effort: 0 }), /^-screen\.jpg$/],
    'a transparent WebP': [canvas().ensureAlpha(0.5).webp().toBuffer(), /^-screen\.png$/],
  };
  const files = {};
  for (const [name, [bytes, ending]] of Object.entries(rows)) {
    await t.test(name, async () => {
      files[name] = await save(await bytes);
      const { screen } = files[name];
      assert.match(screen.name.slice(32), ending);
      const response = await site.request(`/media/${screen.name}`);
      const served = Buffer.from(await response.arrayBuffer());
      const { width, height } = await sharp(served).metadata();
      assert.deepEqual(screen, {
        name: screen.name,
        type: response.headers.get('content-type'),
        size: served.length,
        width,
        height,
      });
      assert.ok(served.length < 500_000 && !served.includes(SECRET));
    });
  }
  const heavy = files['a heavy JPEG'];
  const [original, copy] = [heavy, heavy.screen].map(({ name }) => context.urls.media(name));

  await t.test('elsewhere it stands in for the original, which stays linked', () => {
    const image = `<img src="${original}" alt="$&amp;" srcset="${original} 1500w" sizes="100vw">`;
    const light = `<img src="${copy}" alt="$&amp;">`;
    assert.equal(
      withScreenCopies(db, `<a href="/x">${image}</a>${image}`),
      `<a href="/x">${light}</a><a href="${original}">${light}</a>`,
    );
    const untouched = `<img src="${context.urls.media(files['a light JPEG is its own'].name)}"><img src="https://a.example/media/b.jpg">`;
    assert.equal(withScreenCopies(db, untouched), untouched);
  });

  await t.test('photos from before get theirs in the background, and a missing file holds up none', async () => {
    const lost = files['a heavy PNG'];
    for (const { screen } of Object.values(files))
      if (screen.name.includes('-screen')) rmSync(join(config.mediaDir, screen.name));
    rmSync(join(config.mediaDir, lost.name));
    await db.write(() => db.run('UPDATE media SET screen = NULL'));
    await site.publish({ content: 'Old', photo: original });
    await site.text('/feed.json');
    for (const _worker of [1, 2])
      defer(
        t,
        startMediaUpkeep(context, () => {}),
      );
    await waitFor(() => !nextWithoutScreenCopy(db));
    for (const file of Object.values(files))
      assert.deepEqual(findMedia(db, file.name).screen, file === lost ? null : file.screen);
    assert.equal(readFileSync(join(config.mediaDir, heavy.screen.name)).length, heavy.screen.size);
    const [item] = JSON.parse(await site.text('/feed.json')).items;
    assert.ok(item.content_html.includes(`src="${copy}"`) && item.content_html.includes(`href="${original}"`));
  });

  await t.test("an AVIF's still picture is read under an animation's brand too", async () => {
    const path = join(config.mediaDir, files['an AVIF'].name);
    writeFileSync(path, readFileSync(path).fill('avis', 8, 12));
    assert.equal((await scaledCopy(context, files['an AVIF'], { maxBytes: 10_000 })).width, 60);
  });

  await t.test('it is deleted with its photo', async () => {
    for (const { name } of Object.values(files)) await deleteMedia(context, name);
    assert.deepEqual(mediaFiles(config.DATA_DIR), []);
  });
});

test('a scaled copy keeps within its bounds, and stores nothing', async (t) => {
  const { context } = await openSite(t);
  const turned = await photo({ width: 600, height: 400, orientation: 6 });
  const rows = [
    [{}, 'jpeg', 400, 600],
    [{ maxSide: 300 }, 'jpeg', 200, 300],
    [{ maxWidth: 100 }, 'jpeg', 100, 150],
    [{ maxPixels: 60_000 }, 'jpeg', 200, 300],
    [{ maxSide: 64, square: true, format: 'png' }, 'png', 64, 64],
  ];
  for (const [bounds, ...expected] of rows) {
    const copy = await scaledCopy(context, turned, { maxBytes: 1e6, ...bounds });
    const { format, width, height, exif } = await sharp(copy.bytes).metadata();
    assert.deepEqual([format, width, height, exif], [...expected, undefined]);
    assert.deepEqual([copy.type, copy.width, copy.height], [`image/${format}`, width, height]);
  }
  const { bytes } = await scaledCopy(context, await noise(400, 300, 4).png().toBuffer(), { maxBytes: 10_000 });
  assert.ok(bytes.length <= 10_000 && bytes.length > 3000, `${bytes.length} bytes`);

  const svg = Buffer.from('<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>');
  for (const [source, maxBytes] of [
    [svg, 1e6],
    [turned.subarray(0, 2000), 1e6],
    [Buffer.alloc(0), 1e6],
    [turned, 10],
  ])
    await assert.rejects(scaledCopy(context, source, { maxBytes }), InvalidInput);
  assert.deepEqual(mediaFiles(context.config.DATA_DIR), []);
});

test('an animation moves in feeds and the fediverse', async (t) => {
  const site = await startSite(t, { FEDIVERSE_USERNAME: 'ada' });
  const { context } = site;
  const restless = async (side, format) => {
    const frames = await Promise.all([1, 2, 3].map(() => noise(side, side).png().toBuffer()));
    return sharp(frames, { join: { animated: true } })
      .toFormat(format, { quality: 30, effort: 1 })
      .toBuffer();
  };
  // Its endings in a feed, in the fediverse and in a link preview.
  const rows = [
    [animation('webp'), '-screen.gif -screen.gif -screen.gif'],
    [restless(500, 'webp'), '.webp .webp -screen.jpg'],
    [restless(500, 'gif'), '-screen.jpg .gif -screen.jpg'],
  ];
  for (const [bytes, expected] of rows) {
    const file = await saveMedia(context, Readable.from([await bytes]));
    await site.publish({ content: 'Look', photo: context.urls.media(file.name) });
    const [item] = JSON.parse(await site.text('/feed.json')).items;
    const [activity] = JSON.parse(await site.text('/activitypub/outbox/latest')).orderedItems;
    const urls = [/src="([^"]*)"/.exec(item.content_html)[1], activity.object.attachment[0].url, item.image];
    assert.equal(urls.map((url) => url.split('/').at(-1).slice(32)).join(' '), expected);
    const { delay } = await sharp(await (await fetch(urls[1])).arrayBuffer()).metadata();
    assert.deepEqual(delay, (await sharp(await bytes).metadata()).delay);
  }
});
