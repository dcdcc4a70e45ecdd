import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import sharp from 'sharp';
import { findMedia, listMedia } from '../../dist/core/media/store.js';
import { ownerNotes } from '../../dist/core/notes/listing/owner-lists.js';
import { assertAccessible, button, openPage, signInWith } from '../support/browser.js';
import { testInEachEngine } from '../support/engines.js';
import { tempFolder } from '../support/folders.js';
import { photo } from '../support/images.js';
import { saveMedia } from '../support/media.js';
import { filmIn } from '../support/movies.js';
import { freePort, startHttpServer } from '../support/net.js';
import { startSite } from '../support/site.js';
import { waitFor } from '../support/wait.js';

/** Black for half a second, red until the second second, then blue. */
const COLOURS = readFileSync(new URL('colours.webm', import.meta.url));
const TEXT = '[name=content]';
const row = (number, selector = '') => `.attachment:nth-child(${number}) ${selector}`;

/** A site behind a proxy. While `gate.isShut`, each upload waits in `gate.held` to be passed on or refused. */
async function setUp(t, tab) {
  const PORT = String(await freePort());
  const gate = { isShut: false, held: [] };
  const url = await startHttpServer(t, (incoming, outgoing) => {
    const { method, headers, url: path } = incoming;
    const pass = () => {
      const forwarded = request({ host: '127.0.0.1', port: PORT, method, headers, path }, (answer) =>
        answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers)),
      );
      incoming.pipe(forwarded.on('error', () => outgoing.destroy()));
    };
    const refuse = () => incoming.resume().on('end', () => outgoing.writeHead(413).end('<h1>Too large</h1>'));
    if (gate.isShut && method === 'POST' && path === '/admin/media') gate.held.push({ pass, refuse });
    else pass();
  });
  const site = { ...(await startSite(t, { PORT, BASE_URL: url })), url };
  await tab.signIn(site);
  const folder = tempFolder(t);
  const choose = (name, bytes) => {
    writeFileSync(join(folder, name), bytes);
    return tab.chooseFiles('[name=file]', [join(folder, name)]);
  };
  const nextUpload = () => waitFor(() => gate.held.shift());
  return { site, gate, choose, nextUpload, notes: () => ownerNotes(site.context.db, { limit: 9 }) };
}

/** Fires the event that a browser does for a pasted or dropped file. */
async function give(tab, type) {
  await tab.run(
    (type, bytes) => {
      const data = new DataTransfer();
      data.items.add(new File([new Uint8Array(bytes)], 'image.jpg', { type: 'image/jpeg' }));
      const event = new Event(type, { bubbles: true, cancelable: true });
      Object.assign(event, { clipboardData: data, dataTransfer: data });
      document.querySelector('[name=content]').dispatchEvent(event);
    },
    type,
    [...(await photo())],
  );
}

const putCursor = (tab, after) =>
  tab.run((after) => {
    const field = document.querySelector('[name=content]');
    const at = field.value.indexOf(after) + after.length;
    field.focus();
    field.setSelectionRange(at, at);
  }, after);
const arrived = (tab, count) =>
  tab.until((count) => document.querySelectorAll('.attachment:not([aria-busy]) img').length === count, count);
const shapeOf = (text) => text.replace(/!\[\]\(http\S+\)/g, 'IMAGE');

testInEachEngine('photos go into an article at the cursor, while the owner writes on', async (t, tab) => {
  const { site, gate, choose, nextUpload, notes } = await setUp(t, tab);
  await tab.fill('[name=name]', 'A walk');
  await tab.fill(TEXT, 'Up.\n\nAlong.\n\nDown.');
  gate.isShut = true;
  await putCursor(tab, 'Up.');
  await give(tab, 'paste');
  await putCursor(tab, 'Down.');
  await tab.type(' And');
  (await nextUpload()).pass();
  await arrived(tab, 1);
  await tab.type(' home.');
  assert.equal(shapeOf(await tab.read(TEXT)), 'Up.\n\nIMAGE\n\nAlong.\n\nDown. And home.');

  await putCursor(tab, 'Along.');
  await choose('ridge.jpg', await photo());
  await tab.click(row(2, 'textarea'));
  await tab.type('The');
  (await nextUpload()).pass();
  await arrived(tab, 2);
  await tab.type(' ridge');
  await tab.fill(row(1, 'textarea'), 'The\ngate');

  await putCursor(tab, 'home.');
  await tab.click(row(1, '[data-do=place]'));
  const moved = 'Up.\n\nAlong.\n\nIMAGE\n\nDown. And home.\n\nIMAGE\n\n';
  assert.equal(shapeOf(await tab.read(TEXT)), moved);
  assert.equal(await tab.read(row(1, 'textarea')), 'The ridge');
  await tab.press('Control+z');
  await tab.until(() => document.querySelectorAll('.attachment.placed').length < 2);
  await tab.press('Control+Shift+z');
  assert.equal(shapeOf(await tab.read(TEXT)), moved);

  await tab.click('#publish');
  await tab.see('.notice', 'Published.');
  await tab.goto(`${site.url}/notes/${notes()[0].slug}`);
  const shown = () =>
    [...document.querySelectorAll('.h-entry img')].map((each) => [each.alt, each.closest('div').className]);
  assert.deepEqual(await tab.run(shown), [
    ['The ridge', 'e-content'],
    ['The gate', 'e-content'],
  ]);
  assert.equal(notes()[0].properties.photo[0].alt, 'The ridge');
});

testInEachEngine('a photo that is added above another gets the row above it', async (t, tab) => {
  await setUp(t, tab);
  await tab.fill(TEXT, 'Up.\n\nAlong.\n\nDown.');
  await putCursor(tab, 'Along.');
  await give(tab, 'paste');
  await arrived(tab, 1);
  await tab.fill(row(1, 'textarea'), 'The ridge');
  await putCursor(tab, 'Up.');
  await give(tab, 'paste');
  assert.equal(await tab.read(row(2, 'textarea')), 'The ridge');
  await arrived(tab, 2);
});

testInEachEngine("a short note's photos are attached, and reordered by thumb and keyboard", async (t, tab) => {
  const { notes } = await setUp(t, tab);
  await tab.fill(TEXT, 'Three');
  // Before the end of the text, they would be placed in it.
  await putCursor(tab, 'Three');
  for (const [at, alt] of ['A', 'B', 'C'].entries()) {
    await give(tab, at === 1 ? 'drop' : 'paste');
    await tab.fill(row(at + 1, 'textarea'), alt);
  }
  await arrived(tab, 3);
  await tab.click(row(3, '[data-do=earlier]'));
  await tab.run((selector) => document.querySelector(selector).focus(), row(1, '[data-do=later]'));
  for (const _press of [1, 2, 3]) await tab.press('Enter');
  await tab.click('#publish');
  await tab.see('.notice', 'Published.');
  const { content, photo: photos } = notes()[0].properties;
  assert.deepEqual([content[0], ...photos.map(({ alt }) => alt)], ['Three', 'C', 'B', 'A']);
});

testInEachEngine(
  'Publish waits for an upload, leaving warns, and a failed one is tried again',
  async (t, tab) => {
    const { gate, choose, nextUpload, notes } = await setUp(t, tab);
    const isLeavingQuestioned = () => tab.run(() => !dispatchEvent(new Event('beforeunload', { cancelable: true })));
    gate.isShut = true;
    await tab.fill(TEXT, 'Slow');
    await choose('unwanted.jpg', await photo());
    await nextUpload();
    await tab.see('.attachment progress');
    await tab.click('#publish');
    await tab.see('#uploading', '“Publish” waits');
    assert.equal(await isLeavingQuestioned(), true);
    await tab.run(() => {
      window.confirm = (question) => {
        document.title = question;
        return false;
      };
      document.querySelector('a[href$="/admin/notes"]').click();
    });
    await tab.until(() => document.title.includes('not finished'));
    await tab.click('[data-do=remove]');
    await tab.until(() => document.querySelector('#uploading').hidden);
    assert.equal(await isLeavingQuestioned(), false);

    await choose('wanted.jpg', await photo());
    await tab.click('#publish');
    (await nextUpload()).refuse();
    await tab.see('.failure', 'too large for the server');
    await tab.click('#publish');
    await tab.see('#trouble', 'wanted.jpg is not uploaded');
    assert.equal(notes().length, 0);
    await tab.click('[data-do=retry]');
    await tab.click('#publish');
    await tab.see('#uploading', 'waits');
    (await nextUpload()).pass();
    await tab.see('.notice', 'Published.');
    assert.deepEqual(
      notes().map(({ properties }) => properties.photo.length),
      [1],
    );
  },
  { statuses: [413] },
);

testInEachEngine('an upload that was left behind is still listed, with its alt text', async (t, tab) => {
  const { gate, choose, nextUpload } = await setUp(t, tab);
  gate.isShut = true;
  await choose('left.jpg', await photo());
  await nextUpload();
  await tab.fill(row(1, 'textarea'), 'Kept');
  await tab.reload();
  await tab.see('.failure', 'left.jpg');
  assert.equal(await tab.read(row(1, 'textarea')), 'Kept');
});

testInEachEngine('a video gets its poster in the editor or the library, and HEVC is named', async (t, tab) => {
  const { site, choose, notes } = await setUp(t, tab);
  const { config, db } = site.context;
  async function colourOf({ name }) {
    const { dominant } = await sharp(join(config.mediaDir, findMedia(db, name).poster.name)).stats();
    return Object.keys(dominant)
      .filter((channel) => dominant[channel] > 128)
      .join();
  }
  await choose('colours.webm', COLOURS);
  await arrived(tab, 1);
  assert.equal(await colourOf(listMedia(db, { limit: 1 })[0]), 'r');
  await choose('IMG_0001.MOV', filmIn('hvc1'));
  await tab.see(row(2, '.rare-codec'), 'HEVC');
  await tab.see(row(2, '.rare-codec'), 'Most Compatible');
  await tab.click('#publish');
  await tab.see('.notice', 'Published.');
  assert.match(notes()[0].html, /poster=/);

  const fromApp = await saveMedia(site.context, Readable.from([COLOURS]));
  await tab.goto(`${site.url}/admin/media`);
  await tab.see('.tiles li:first-child img');
  await tab.see('.tiles .badge', 'HEVC');
  assert.equal(await colourOf(fromApp), 'r');
  await tab.click('.tiles a');
  await tab.until(() => document.querySelector('video')?.readyState > 0);
  const first = await tab.read('.poster img', 'src');
  await tab.run(() => Object.assign(document.querySelector('video'), { currentTime: 2.5 }).id);
  await tab.until(() => !document.querySelector('video').seeking);
  await tab.click('#use-frame');
  await tab.until((first) => document.querySelector('.poster img').src !== first, first);
  assert.equal(await colourOf(fromApp), 'b');
});

testInEachEngine("a note's photo opens large, and closing or Back keeps the reader's place", async (t, tab) => {
  const site = await startSite(t);
  const file = await saveMedia(site.context, Readable.from([await photo({ width: 1400, height: 900 })]));
  const [words, url] = ['Words. '.repeat(150), site.context.urls.media(file.name)];
  const { slug } = await site.publish([words, `![One](${url})`, words, `![Two](${url})`, words].join('\n\n'));
  const open = () => tab.run(() => document.querySelector('.lightbox:target img')?.alt ?? 'none');
  const place = () => tab.run(() => Math.round(scrollY));
  await tab.goto(`${site.url}/notes/${slug}`);
  await tab.hold('.zoom img');
  const before = await place();
  assert.ok(before > 0);
  await tab.pointerUp();
  await tab.click('.lightbox:target .next');
  await tab.see('.lightbox:target', '2 / 2');
  assert.equal(await open(), 'Two');
  await tab.click('.lightbox:target .close span');
  await tab.see('.e-content');
  assert.deepEqual([await open(), await place()], ['none', before]);

  await tab.click('.zoom img');
  await tab.see('.lightbox:target', '1 / 2');
  await tab.back();
  await tab.see('.e-content');
  assert.deepEqual([await open(), await place()], ['none', before]);
});

test('the rows of the editor and the viewer are accessible, and a large copy loads only when it is opened', async (t) => {
  const site = await startSite(t);
  const save = async (bytes) => site.context.urls.media((await saveMedia(site.context, Readable.from([bytes]))).name);
  const photos = [await save(await photo({ width: 2400, height: 900 })), await save(await photo())];
  const note = await site.publish({ photo: photos, video: await save(filmIn('hvc1')) });
  const page = await openPage(t, { viewport: { width: 2000, height: 900 } });
  const asked = [];
  page.on('request', (each) => asked.push(each.url()));
  await page.goto(`${site.url}/notes/${note.slug}`);
  await page
    .locator('.zoom img')
    .first()
    .evaluate((image) => image.decode());
  assert.ok(!asked.includes(photos[0]));
  await Promise.all([page.waitForRequest(photos[0]), page.locator('.zoom').first().click()]);
  await assertAccessible(page);

  await signInWith(page, site);
  await page.goto(`${site.url}/admin/notes/${note.id}`);
  await button(page, 'Move down').first().waitFor();
  await assertAccessible(page);
});
