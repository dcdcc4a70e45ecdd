import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import Database from 'better-sqlite3';
import { everyNote } from '../../dist/notes/owner-lists.js';
import { updateNote } from '../../dist/notes/publishing.js';
import { earlierVersions, findImported } from '../../dist/notes/store.js';
import { readSiteSettings } from '../../dist/settings/store.js';
import { feedItems } from '../support/feeds.js';
import { tempFolder } from '../support/folders.js';
import { jobsOf } from '../support/peer.js';
import { startSite } from '../support/site.js';

/** Loads a dump, reads its notes with plain SQL, and then starts today's program on it. */
async function openDump(t, release) {
  const DATA_DIR = tempFolder(t);
  // A dump of an FTS5 table writes to the schema table, which is otherwise forbidden.
  const loading = new Database(join(DATA_DIR, 'starpunk.db')).unsafeMode();
  loading.exec(readFileSync(new URL(`fixtures/${release}.sql`, import.meta.url), 'utf8'));
  const stored = loading
    .prepare('SELECT guid, slug, state, published_at, properties FROM notes ORDER BY id')
    .raw()
    .all();
  loading.close();
  return { stored, site: await startSite(t, { DATA_DIR }) };
}

test('a database of 1.0.0 opens whole', async (t) => {
  const { site, stored } = await openDump(t, '1.0.0');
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
      new RegExp(`alt="A ridge" width="1500" height="1000" srcset="${site.url}/media/\\w+-640.jpg 640w`),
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
