import assert from 'node:assert/strict';
import { hash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import test from 'node:test';
import { gzipSync } from 'node:zlib';
import { pack } from 'tar-stream';
import { everyNote } from '../../dist/core/notes/listing/owner-lists.js';
import { earlierVersions, findImported } from '../../dist/core/notes/store.js';
import { updateNote } from '../../dist/core/notes/writing/publishing.js';
import { DEFAULT_SITE_SETTINGS, readSiteSettings } from '../../dist/core/settings/store.js';
import { importPath } from '../../dist/operations/transfer/pipeline/import.js';
import { feedItems } from '../support/feeds.js';
import { tempFolder } from '../support/folders.js';
import { jobsOf } from '../support/peer.js';
import { runCommand } from '../support/program.js';
import { openSite, startSite } from '../support/site.js';
import { contentsOf, fixture, loadDump } from './dumps.js';

test('a database of 1.0.0 opens whole', async (t) => {
  const { stored, DATA_DIR } = loadDump(t, '1.0.0');
  const site = await startSite(t, { DATA_DIR });
  const { db } = site.context;
  const notes = [...everyNote(db)];
  assert.equal(stored.length, 9);
  assert.deepEqual(
    notes.map((note) => [note.guid, note.slug, note.state, note.publishedAt, JSON.stringify(note.properties)]),
    stored,
  );
  assert.deepEqual(
    earlierVersions(db, notes[0].id, 9).map(({ properties }) => properties.content),
    [['Rain agian #weather']],
  );
  assert.equal(findImported(db, 'wordpress:old.example:7').slug, 'imported');
  assert.deepEqual(
    jobsOf(site).map(({ payload }) => payload.target),
    ['https://other.example/1'],
  );
  assert.deepEqual(readSiteSettings(db), {
    ...DEFAULT_SITE_SETTINGS,
    name: 'Field Notes',
    description: 'Short walks',
    author: 'The owner',
    avatar: '',
    links: ['https://social.example/@owner'],
    language: 'en-GB',
    timeZone: 'Europe/Berlin',
    css: 'a{color:teal}',
  });

  const asOwner = { headers: { cookie: `starpunk_session=${'a'.repeat(43)}` } };
  const pages = [
    ['/notes/rain-again', 200, /Rain <em>again<\/em>.*Here too.*It has stopped/s],
    [
      '/notes/朝の散歩',
      200,
      new RegExp(`alt="A ridge" width="1500" height="1000" srcset="${site.url}/media/\\w+-640w.jpg 640w`),
    ],
    ['/tags/weather', 200, /Rain/],
    ['/archive/2024/04', 200, /Rain/],
    ['/search?q=東京', 200, /<mark>東京/],
    ['/notes/unlisted', 200, /Hidden: unlisted/],
    ['/notes/deleted', 410],
    ...['private', 'draft', 'scheduled'].map((slug) => [`/notes/${slug}`, 404]),
    ...['/notes/rain', '/2019/01/old/', '/?p=7'].map((route) => [route, 301]),
    ['/notes/draft', 200, /Hidden: draft/, asOwner],
    ['/admin/media', 200, /0123456789abcdef/, asOwner],
    ['/admin/mentions', 200, /spam\.example/, asOwner],
  ];
  for (const [route, status, content = /^/, options] of pages) {
    const response = await site.request(route, options);
    assert.equal(response.status, status, route);
    assert.match(await response.text(), content, route);
  }
  assert.deepEqual(
    feedItems(await site.text('/feed.xml')).map(({ id }) => id),
    [2, 1, 0, 3].map((index) => stored[index][0]),
  );

  await updateNote(site.context, notes[0].id, {
    properties: ({ properties }) => ({ ...properties, content: ['Sunshine'] }),
  });
  assert.match(await site.text('/search?q=sunshine'), /<mark>Sunshine/);
  assert.deepEqual(db.connection.pragma('integrity_check'), [{ integrity_check: 'ok' }]);
});

test('an export of 1.0.0 gives back the site that it was made from', async (t) => {
  const [original, site] = [await openSite(t, { DATA_DIR: loadDump(t, '1.0.0').DATA_DIR }), await openSite(t)];
  const { imported, failures, warnings } = await importPath(site.context, fixture('1.0.0-export'));
  assert.deepEqual([imported, failures, warnings], [9, [], []]);
  assert.deepEqual(contentsOf(site), contentsOf(original));
});

test('a backup as 1.0.0 packs it is restored', async (t) => {
  const { DATA_DIR: from } = loadDump(t, '1.0.0');
  const photo = 'media/0123456789abcdef0123456789abcdef.jpg';
  const entries = [
    [photo, readFileSync(fixture(`1.0.0-export/${photo}`))],
    ['starpunk.db', readFileSync(join(from, 'starpunk.db'))],
  ];
  const files = Object.fromEntries(entries.map(([name, bytes]) => [name, hash('sha256', bytes)]));
  const manifest = { format: 1, version: '1.0.0', created_at: '2026-12-18T12:00:00.000Z', files, deleted: [] };
  const tar = pack();
  for (const [name, bytes] of [...entries, ['manifest.json', JSON.stringify(manifest)]]) tar.entry({ name }, bytes);
  tar.finalize();
  const archive = join(tempFolder(t), 'site.tar.gz');
  writeFileSync(archive, gzipSync(await buffer(tar)));

  const env = { DATA_DIR: tempFolder(t) };
  assert.equal((await runCommand(['restore', archive], env)).code, 0);
  assert.deepEqual(contentsOf(await openSite(t, env)), contentsOf(await openSite(t, { DATA_DIR: from })));
  assert.deepEqual(readFileSync(join(env.DATA_DIR, photo)), entries[0][1]);
});
