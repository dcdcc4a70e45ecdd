import assert from 'node:assert/strict';
import { join } from 'node:path';
import test from 'node:test';
import Database from 'better-sqlite3';
import { findPerson } from '../../dist/core/people/store.js';
import { exportedRules } from '../../dist/core/responses/exported-rules.js';
import { applyAccountRule, setDomainRule } from '../../dist/core/responses/moderation.js';
import { selectResponses } from '../../dist/core/responses/store.js';
import { exportToFolder } from '../../dist/operations/transfer/export/folder.js';
import { importPath } from '../../dist/operations/transfer/pipeline/import.js';
import { tempFolder } from '../support/folders.js';
import { openSite } from '../support/site.js';
import { loadDump } from './dumps.js';

const BASE_URL = 'https://blog.example/';
const FAN = 'https://social.example/users/fan';

/** The dump of 1.1.0, with responses of the kinds that it lacks, as that release stored them. */
async function openUpgraded(t) {
  const { DATA_DIR } = loadDump(t, '1.1.0');
  const old = new Database(join(DATA_DIR, 'starpunk.db'));
  const insert = old.prepare(`INSERT INTO mentions (note_id, status, domain, received_at, type, source, target, url,
    author_name, author_url, title, html, via, account, handle) VALUES (1, 'pending', '', 0, 'reply', '', '', ?, 'Someone', ?, '', '', ?, ?, ?)`);
  const spammer = 'https://spam.example/@x';
  insert.run(`${spammer}/1`, spammer, 'mastodon', spammer, '@x@spam.example');
  insert.run('https://bsky.app/profile/did:plc:b/post/1', '', 'bluesky', 'did:plc:b', '@b.example');
  insert.run('https://ida.example/1', 'https://ida.example/', 'webmention', '', '');
  insert.run('https://liar.example/1', 'https://social.example/@fan', 'webmention', '', '');
  insert.run('https://ida.example/~guest/1', 'https://ida.example/', 'webmention', '', '');
  old.exec("INSERT INTO mention_accounts VALUES ('did:plc:b', '@b.example', 'trusted')").close();
  return (await openSite(t, { BASE_URL, DATA_DIR })).context;
}

test('those whom 1.1.0 knew become people, with their rules', async (t) => {
  const { db } = await openUpgraded(t);
  const { name, handle, addresses, rule } = findPerson(db, FAN);
  assert.deepEqual(
    [name, handle, addresses, rule],
    ['FAN', '@fan@social.example', ['https://social.example/@fan', FAN], null],
  );
  assert.deepEqual(
    selectResponses(db, "WHERE author_name = 'Someone' ORDER BY id", {}).map(({ account, status }) => [
      account,
      status,
      findPerson(db, account)?.rule,
    ]),
    [
      ['https://spam.example/@x', 'rejected', 'blocked'],
      ['did:plc:b', 'pending', 'trusted'],
      ['https://ida.example', 'pending', null],
      ['', 'pending', undefined],
      ['', 'pending', undefined],
    ],
  );
  for (const table of ['private_messages', 'fediverse_followers']) {
    assert.equal(findPerson(db, db.get(`SELECT account FROM ${table}`).account).name, 'FAN');
  }
});

test("rules survive an export, and do not overrule the importing site's own", async (t) => {
  const from = await openUpgraded(t);
  await setDomainRule(from.db, 'spam.example', 'blocked');
  const folder = join(tempFolder(t), 'export');
  await exportToFolder(from, folder);
  const { context } = await openSite(t, { BASE_URL });
  assert.deepEqual((await importPath(context, folder)).failures, []);
  assert.equal(exportedRules(from.db).length, 3);
  assert.deepEqual(exportedRules(context.db), exportedRules(from.db));

  await setDomainRule(context.db, 'spam.example', 'trusted');
  await context.db.write(() => applyAccountRule(context.db, { account: 'did:plc:b', handle: '', rule: 'blocked' }));
  const own = exportedRules(context.db);
  await importPath(context, folder);
  assert.deepEqual(exportedRules(context.db), own);
});
