import assert from 'node:assert/strict';
import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import test from 'node:test';
import { load } from 'cheerio';
import sharp from 'sharp';
import { stemOf } from '../../../dist/core/media/formats.js';
import { deleteMedia } from '../../../dist/core/media/library.js';
import { lightFolder, lightWidths } from '../../../dist/core/media/light/folder.js';
import { makeLightCopies } from '../../../dist/core/media/light/making.js';
import { FEEDS } from '../../support/feeds.js';
import { animation, photo, SECRET } from '../../support/images.js';
import { saveMedia } from '../../support/media.js';
import { openSite, startSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

const save = async (context, bytes) => saveMedia(context, Readable.from([await bytes]));
const camera = (width, height) => photo({ width, height, quality: 98 });
const makeAll = (context) => makeLightCopies(context, () => false);

test('each still photo gets the widths that it can fill, and nothing else gets any', async (t) => {
  const { context, logs } = await openSite(t);
  const plain = sharp({ create: { width: 400, height: 4, channels: 3, background: 'teal' } }).gif();
  const cases = {
    large: [camera(2400, 200), [360, 720, 1080, 1440]],
    'hardly wider than a copy': [camera(800, 100), [360, 800]],
    'a PNG': [photo({ format: 'png', width: 1170, height: 100 }), [360, 720, 1170]],
    small: [camera(300, 100), []],
    'too long': [camera(400, 11_000), []],
    moving: [animation('webp', 800), []],
    'lighter as it is': [plain.toBuffer(), []],
    damaged: [camera(900, 100), []],
  };
  const files = {};
  for (const [name, [bytes]] of Object.entries(cases)) files[name] = await save(context, bytes);
  writeFileSync(join(context.config.mediaDir, files.damaged.name), 'No photo');
  assert.equal(await makeAll(context), true);
  for (const [name, [, widths]] of Object.entries(cases))
    assert.deepEqual(lightWidths(context.config, stemOf(files[name].name)), widths, name);

  await makeAll(context);
  assert.equal(logs.filter(({ msg }) => msg.startsWith('No light copies')).length, 1);
});

test('work that is stopped leaves no half set, and no copy outlives its photo', async (t) => {
  const { context } = await openSite(t);
  const { config, db } = context;
  const [deleted, replaced] = [await save(context, camera(1200, 100)), await save(context, camera(1300, 100))];
  let asked = 0;
  assert.equal(await makeLightCopies(context, () => ++asked === 3), false);
  assert.deepEqual(lightWidths(config, stemOf(replaced.name)), []);
  await makeAll(context);
  assert.equal(readdirSync(lightFolder(config)).length, 2);

  await deleteMedia(context, deleted.name);
  assert.equal(existsSync(lightFolder(config, stemOf(deleted.name))), false);
  // As after restoring a backup from before the upload.
  await db.write(() => db.run('DELETE FROM media'));
  await makeAll(context);
  assert.deepEqual(readdirSync(lightFolder(config)), []);
});

test('photos that were stored before the start gain by themselves', async (t) => {
  const { context, publish } = await openSite(t);
  const { name } = await save(context, camera(2400, 300));
  const note = await publish({ content: 'A walk', photo: context.urls.media(name) });
  const site = await startSite(t, { DATA_DIR: context.config.DATA_DIR, FEDIVERSE_USERNAME: 'ada' });
  const offered = async (route) => load(await site.text(route))('picture source').attr('srcset');
  const copy = (await waitFor(() => offered('/'))).split(', ')[1].replace(' 720w', '');

  await t.test('every page offers the copies, and keeps the photo for browsers that cannot read them', async () => {
    for (const route of ['/', `/notes/${note.slug}`, '/photos']) {
      const $ = load(await site.text(route));
      assert.equal($('main picture > source[type="image/avif"] + img').length, 2, route);
      assert.equal($('picture img').attr('src'), `${site.url}/media/${name}`);
    }
  });

  await t.test('a copy is AVIF, of its width, without metadata', async () => {
    const response = await fetch(copy);
    const bytes = Buffer.from(await response.arrayBuffer());
    const { width, height, compression } = await sharp(bytes).metadata();
    assert.deepEqual(
      [response.headers.get('content-type'), compression, width, height],
      ['image/avif', 'av1', 720, 90],
    );
    assert.ok(!bytes.includes(SECRET));
  });

  await t.test('feeds and other servers get none', async () => {
    const asked = await site.request(`/notes/${note.slug}`, { headers: { accept: 'application/activity+json' } });
    for (const route of [...FEEDS, new URL(asked.headers.get('location')).pathname]) {
      const text = await site.text(route);
      assert.ok(text.includes(stemOf(name)), route);
      assert.doesNotMatch(text, /avif/, route);
    }
  });

  await t.test("a lost copy's address leads to the photo, until that is deleted", async () => {
    rmSync(lightFolder(context.config), { recursive: true });
    assert.equal((await fetch(copy)).headers.get('content-type'), 'image/jpeg');
    await deleteMedia(context, name);
    assert.equal((await fetch(copy)).status, 404);
  });
});

test('only a photo that is on the first screen is asked for at once', async (t) => {
  const { context, publish, text } = await startSite(t);
  const url = context.urls.media((await save(context, camera(400, 100))).name);
  const loading = async (source) => {
    const $ = load(await text(`/notes/${(await publish(source)).slug}`));
    const images = $('main img').not('.lightbox img, .lightbox *');
    assert.equal($('.lightbox img:not([loading=lazy])').length, 0);
    return images.toArray().map(({ attribs }) => attribs.fetchpriority ?? attribs.loading);
  };
  assert.deepEqual(await loading(`![a](${url})\n\n![b](${url})`), ['high', 'lazy']);
  assert.deepEqual(await loading(`${'Many words. '.repeat(100)}\n\n![a](${url})`), ['lazy']);
  assert.deepEqual(await loading({ content: 'Behind', 'content-warning': 'Spiders', photo: url }), ['lazy']);
  assert.deepEqual(await loading(`<details><summary>Fold</summary>\n\n![a](${url})\n\n</details>\n\n![b](${url})`), [
    'lazy',
    'high',
  ]);
});
