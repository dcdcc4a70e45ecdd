import assert from 'node:assert/strict';
import { join } from 'node:path';
import test from 'node:test';
import Database from 'better-sqlite3';
import { describeEvent } from '../../dist/core/activity/news.js';
import { SHOWN, selectEvents } from '../../dist/core/activity/store.js';
import { removeFollower } from '../../dist/protocols/activitypub/stored/followers.js';
import { openSite } from '../support/site.js';
import { loadDump } from './dumps.js';

test('what 1.1.0 stored is in Activity, once and in order, and only what waits is unread', async (t) => {
  const { DATA_DIR } = loadDump(t, '1.1.0');
  const old = new Database(join(DATA_DIR, 'starpunk.db'));
  const insert = old.prepare(`INSERT INTO mentions (note_id, status, domain, received_at, type, source, target, url,
    author_name, author_url, title, html, aliases) VALUES (1, ?, '', ?, ?, '', '', ?, ?, ?, '', '', ?)`);
  const [original, later] = [old.prepare('SELECT url FROM mentions WHERE id = 2').pluck().get(), 1_797_726_900_000];
  insert.run('pending', later, 'reply', 'https://ida.example/1', 'Ida', '', '[]');
  insert.run('rejected', later, 'reply', 'https://spam.example/1', 'Spam', '', '[]');
  insert.run('approved', later, 'reply', 'https://bridge.example/1', 'Bridged', '', JSON.stringify([original]));
  insert.run('approved', later, 'like', 'https://bridge.example/2', 'Bridged', 'https://social.example/@fan', '[]');
  old.exec("UPDATE accounts SET trouble = 'It answered 401.' WHERE service = 'bluesky'").close();

  const { db } = (await openSite(t, { BASE_URL: 'https://blog.example/', DATA_DIR })).context;
  const events = () =>
    selectEvents(db, `WHERE ${SHOWN} ORDER BY id`, {}).map((event) => [
      event.kind,
      describeEvent(db, event).who,
      event.readAt === null,
    ]);
  assert.deepEqual(events(), [
    ['follow', 'FAN', false],
    ['like', 'FAN', false],
    ['reply', 'FAN', false],
    ['message', 'FAN', false],
    ['reply', 'Ida', true],
    ['failure', '', true],
  ]);
  await db.write(() => removeFollower(db, 'https://social.example/users/fan'));
  assert.equal(events()[0][0], 'like');
});
