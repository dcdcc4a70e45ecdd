import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import Database from 'better-sqlite3';
import { approvedResponses } from '../../../dist/core/responses/store.js';
import { importPath } from '../../../dist/operations/transfer/pipeline/import.js';
import { tempFolder } from '../../support/folders.js';
import { openSite } from '../../support/site.js';
import { importFiles, notesOf } from './archives.js';
import { PHOTO } from './samples.js';

const PEOPLE =
  "CREATE TABLE user (id, username, nickname); INSERT INTO user VALUES (1, 'ada', 'Ada'), (2, 'bob', 'Bob');";

test('the folder of a running Memos, with several people', async (t) => {
  const folder = tempFolder(t);
  const db = new Database(join(folder, 'memos_prod.db'));
  db.exec(`PRAGMA journal_mode = WAL; ${PEOPLE}
    CREATE TABLE memo (id INTEGER, uid, creator_id, content, visibility, row_status DEFAULT 'NORMAL', pinned DEFAULT 0,
      created_ts DEFAULT 1709626150, updated_ts DEFAULT 1709626150);
    INSERT INTO memo (id, uid, creator_id, content, visibility) VALUES (1, 'a', 1, 'Open #tea', 'PUBLIC'),
      (2, 'b', 1, 'Protected', 'PROTECTED'), (3, 'c', 1, 'Archived', 'PUBLIC'), (4, 'd', 1, 'Under', 'PUBLIC'),
      (5, 'e', 2, '*Nice*', 'PUBLIC'), (6, 'f', 2, 'Whisper', 'PRIVATE'), (7, 'g', 2, 'His own', 'PUBLIC'), (8, 'h', 1, 'Aside', 'PUBLIC');
    UPDATE memo SET pinned = 1 WHERE id = 1; UPDATE memo SET row_status = 'ARCHIVED' WHERE id = 3;
    CREATE TABLE memo_relation (memo_id, related_memo_id, type);
    INSERT INTO memo_relation VALUES (4, 2, 'COMMENT'), (5, 1, 'COMMENT'), (6, 1, 'COMMENT'), (8, 7, 'COMMENT');
    CREATE TABLE attachment (id INTEGER, uid, memo_id, filename, type, blob);
    INSERT INTO attachment VALUES (1, 'x', 1, 'a cup.jpg', 'image/jpeg', x'${PHOTO.toString('hex')}');`);
  const site = await openSite(t);
  await assert.rejects(importPath(site.context, folder), /ada \(5 posts\), bob \(3 posts\)/);
  const summary = await importPath(site.context, folder, { author: 'ada' });
  assert.equal((await importPath(site.context, folder, { author: 'Ada' })).imported, 0);
  db.close();

  const notes = notesOf(site);
  const states = Object.fromEntries(notes.map(({ properties, state }) => [properties.content[0], state]));
  assert.deepEqual(states, {
    'Open #tea': 'public',
    Protected: 'private',
    Archived: 'private',
    Under: 'private',
    Aside: 'unlisted',
  });
  const open = notes.find(({ isPinned }) => isPinned);
  assert.deepEqual([open.tags, open.publishedAt, summary.warnings], [['tea'], Date.UTC(2024, 2, 5, 8, 9, 10), []]);
  assert.match(open.html, /\/media\/\w{32}\.jpg/);
  const replies = approvedResponses(site.context.db, open.id).map(({ authorName, html }) => [authorName, html]);
  assert.deepEqual(replies, [['Bob', '<p><em>Nice</em></p>']]);
  assert.deepEqual(
    readdirSync(site.context.config.DATA_DIR).filter((name) => name.startsWith('.starpunk')),
    [],
  );
});

test('an early schema is read, and a view or a damaged file is refused', async (t) => {
  const site = await openSite(t);
  const file = (sql) => ({ 'memos.db': new Database(':memory:').exec(sql).serialize() });
  const early = file(`${PEOPLE} CREATE TABLE memo (id, creator_id, content, created_ts, updated_ts);
    INSERT INTO memo VALUES (1, 1, 'Early', 1650000000, 1650000000);
    CREATE TABLE memo_organizer (memo_id, user_id, pinned); INSERT INTO memo_organizer VALUES (1, 1, 1);`);
  const { state, isPinned } = (await importFiles(t, site, early)).note('Early');
  assert.deepEqual([state, isPinned], ['private', true]);
  await assert.rejects(importFiles(t, site, file('CREATE VIEW memo AS SELECT 1 AS id')), /not one of Memos/);
  await assert.rejects(importFiles(t, site, { 'memos.db': early['memos.db'].subarray(0, 5000) }), /is damaged/);
});
