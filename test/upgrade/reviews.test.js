import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import Database from 'better-sqlite3';
import { load } from 'cheerio';
import { deleteMedia } from '../../dist/core/media/library.js';
import { findMedia, nextWithoutScreenCopy } from '../../dist/core/media/store.js';
import { animation, photo } from '../support/images.js';
import { film, filmIn } from '../support/movies.js';
import { settled, startPeer } from '../support/peer.js';
import { startSite } from '../support/site.js';
import { waitFor } from '../support/wait.js';
import { loadDump } from './dumps.js';

/** A data folder of 1.1.0, in which the note `rain` has these properties and `fill` has added rows. */
function storedSite(t, properties, fill) {
  const { DATA_DIR } = loadDump(t, '1.1.0');
  mkdirSync(join(DATA_DIR, 'media'));
  const db = new Database(join(DATA_DIR, 'starpunk.db'));
  db.prepare("UPDATE notes SET properties = json_patch(properties, ?) WHERE slug = 'rain'").run(
    JSON.stringify(properties),
  );
  fill(db, DATA_DIR);
  db.close();
  return DATA_DIR;
}

test('sound and animations that 1.1.0 misjudged are mended, and keep their addresses', async (t) => {
  const [sound, moving, still, lost] = [
    ['a', '.mp4'],
    ['b', '.webp'],
    ['b', '-screen.jpg'],
    ['c', '.mp4'],
  ].map(([letter, ending]) => letter.repeat(32) + ending);
  const files = { [sound]: film({ handler: 'soun' }), [moving]: await animation('webp'), [still]: await photo() };
  const DATA_DIR = storedSite(t, { video: [`/media/${sound}`], photo: [`/media/${moving}`] }, (db, folder) => {
    for (const [name, bytes] of Object.entries(files)) writeFileSync(join(folder, 'media', name), bytes);
    const insert = db.prepare("INSERT INTO media VALUES (NULL, ?, ?, 300, ?, ?, '[]', 1, ?)");
    insert.run(sound, 'video/mp4', null, null, 'null');
    insert.run(moving, 'image/webp', 60, 40, JSON.stringify({ name: still, type: 'image/jpeg' }));
    insert.run(lost, 'video/mp4', null, null, 'null');
  });
  const site = await startSite(t, { DATA_DIR });
  const entry = async () => JSON.parse(await site.text('/feed.json')).items.find(({ url }) => url.endsWith('/rain'));
  await waitFor(async () => /-screen\.gif.*<audio /.test((await entry()).content_html));
  const [{ url, mime_type }] = (await entry()).attachments;
  assert.deepEqual([url, mime_type], [`${site.url}/media/${sound}`, 'audio/mp4']);
  for (const [name, bytes] of Object.entries(files))
    assert.deepEqual(Buffer.from(await (await site.request(`/media/${name}`)).arrayBuffer()), bytes);

  await deleteMedia(site.context, moving);
  assert.equal((await site.request(`/media/${still}`)).status, 404);
});

test('a stored video has its shape and codec read', async (t) => {
  const name = `${'a'.repeat(32)}.mov`;
  const DATA_DIR = storedSite(t, { video: [`/media/${name}`] }, (db, folder) => {
    writeFileSync(join(folder, 'media', name), filmIn('hvc1'));
    db.prepare("INSERT INTO media VALUES (NULL, ?, 'video/quicktime', 300, NULL, NULL, '[]', 1, NULL)").run(name);
  });
  const site = await startSite(t, { DATA_DIR });
  await waitFor(async () => /width="1280" height="720".*\(HEVC\)/.test(await site.text('/notes/rain')));
  assert.equal(nextWithoutScreenCopy(site.context.db), undefined);
  assert.equal(findMedia(site.context.db, name).screen, null);
});

test('wrong cards of 1.1.0 are taken down or mended, and no other page is asked for', async (t) => {
  const peer = await startPeer(t, { '/garbled': '<title>お茶</title>', '/wall': { status: 403 } });
  const titles = {
    '/wall': 'Before you continue',
    '/garbled': '\uFFFD\uFFFD',
    '/video': '- YouTube',
    '/right': 'Reeds',
  };
  const content = [
    Object.keys(titles)
      .map((path) => peer.url + path)
      .join('\n\n'),
  ];
  const DATA_DIR = storedSite(t, { content }, (db) => {
    for (const [path, title] of Object.entries(titles)) {
      db.prepare("INSERT INTO cards (url, state, checked_at, title) VALUES (?, 'shown', 1, ?)").run(
        peer.url + path,
        title,
      );
      db.prepare("INSERT INTO note_cards SELECT id, ? FROM notes WHERE slug = 'rain'").run(peer.url + path);
    }
  });
  const site = await startSite(t, { DATA_DIR });
  await waitFor(async () => (await site.text('/notes/rain')).includes('お茶'));
  await settled(site);
  const $ = load(await site.text('/notes/rain'));
  assert.equal($('.e-content .link-card a').text(), 'お茶Reeds');
  assert.deepEqual(peer.requests.map(({ path }) => path).sort(), ['/garbled', '/video', '/wall']);
  assert.match(await site.text('/search?q=reeds'), /<mark>Reeds/);
});
