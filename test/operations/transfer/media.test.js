import assert from 'node:assert/strict';
import { test } from 'node:test';
import { deleteNote, purgeNote } from '../../../dist/core/notes/writing/publishing.js';
import { mediaFiles } from '../../support/images.js';
import { startHttpServer } from '../../support/net.js';
import { openSite } from '../../support/site.js';
import { importFiles } from './archives.js';
import { PHOTO, page, SAMPLES } from './samples.js';

test('remote media stay links unless they are asked for', async (t) => {
  const asked = [];
  const origin = await startHttpServer(t, (request, response) => {
    asked.push(request.url);
    if (request.url === '/dropped.jpg') request.socket.destroy();
    else response.writeHead(request.url === '/gone.jpg' ? 404 : 200).end(request.url === '/cup.jpg' ? PHOTO : '<html>');
  });
  const names = ['cup.jpg', 'gone.jpg', 'page.jpg', 'dropped.jpg'];
  const body = `${[...names, 'cup.jpg'].map((name) => `![](${origin}/${name})`).join(' ')} [A page](${origin}/) \`![](${origin}/code.jpg)\``;
  const files = { 'post.md': page('date: 2024-03-05', body) };
  const site = await openSite(t, { DEV_MODE: 'true' });
  await importFiles(t, site, files, { fetchMedia: true, dryRun: true });
  assert.deepEqual((await importFiles(t, await openSite(t), files)).notes[0].properties.content, [body]);
  assert.deepEqual(asked, []);

  const { summary, notes } = await importFiles(t, site, files, { fetchMedia: true });
  const [name] = mediaFiles(site.context.config.DATA_DIR);
  assert.deepEqual(notes[0].properties.content, [body.replaceAll(`${origin}/cup.jpg`, site.context.urls.media(name))]);
  assert.deepEqual([summary.media, summary.warned, asked], [1, 3, names.map((file) => `/${file}`)]);
});

test('a file that came in without its note is found again', async (t) => {
  const site = await openSite(t);
  const { id } = (await importFiles(t, site, SAMPLES.mastodon)).note('Café');
  await deleteNote(site.context, id);
  await purgeNote(site.context, id);
  const { summary } = await importFiles(t, site, SAMPLES.mastodon);
  assert.deepEqual([summary.imported, summary.media, mediaFiles(site.context.config.DATA_DIR).length], [1, 0, 1]);
});

test('a post that is refused leaves no file', async (t) => {
  const site = await openSite(t);
  const files = { 'post.md': page('date: 2024-03-05\nvisibility: friends', '![](cup.jpg)'), 'cup.jpg': PHOTO };
  assert.equal((await importFiles(t, site, files)).summary.failed, 1);
  assert.deepEqual(mediaFiles(site.context.config.DATA_DIR), []);
});

test("a file's name cannot be worked out from its bytes or its source", async (t) => {
  const nameOnNewSite = async () => {
    const site = await openSite(t);
    await importFiles(t, site, SAMPLES.mastodon);
    return mediaFiles(site.context.config.DATA_DIR)[0];
  };
  assert.notEqual(await nameOnNewSite(), await nameOnNewSite());
});

test('a download that takes more than 60 s stays a link', async (t) => {
  const site = await openSite(t, { DEV_MODE: 'true' });
  const timers = t.mock.method(globalThis, 'setTimeout');
  const origin = await startHttpServer(t, (_request, response) => {
    response.write(PHOTO.subarray(0, 20));
    timers.mock.calls.findLast((call) => call.arguments[1] === 60_000).arguments[0]();
  });
  const body = `![](${origin}/slow.jpg)`;
  const { summary, notes } = await importFiles(
    t,
    site,
    { 'a.md': page('date: 2024-03-05', body) },
    { fetchMedia: true },
  );
  assert.match(summary.warnings[0].reason, /stays a link.*60 s/);
  assert.deepEqual([notes[0].properties.content, mediaFiles(site.context.config.DATA_DIR)], [[body], []]);
});
