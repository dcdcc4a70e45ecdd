import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { findCitedPost } from '../../dist/core/answers/cited-posts.js';
import { listSources } from '../../dist/core/following/store.js';
import { everyNote } from '../../dist/core/notes/listing/owner-lists.js';
import { findPerson } from '../../dist/core/people/store.js';
import { importPath } from '../../dist/operations/transfer/pipeline/import.js';
import { restoreFrom } from '../operations/backups/store-support.js';
import { tempFolder } from '../support/folders.js';
import { signIn } from '../support/owner.js';
import { runCommand } from '../support/program.js';
import { startStore } from '../support/s3.js';
import { openSite, startSite } from '../support/site.js';
import { conversing } from '../support/threads.js';
import { contentsOf, fixture, loadDump, unpacked } from './dumps.js';

const [BASE_URL, BO] = ['https://blog.example/', 'https://social.example/users/bo'];
const openDump = (t) => openSite(t, { BASE_URL, DATA_DIR: loadDump(t, '1.2.0').DATA_DIR });

function assertWhomItKnows({ context: { db } }, standing) {
  const sources = listSources(db).map((one) => [one.address, one.ownName, one.state, one.isMuted, one.hidesBoosts]);
  assert.deepEqual(sources.sort(), [
    [BO, '', standing, false, true],
    ['https://tea.example/feed', 'Leaves', 'following', true, false],
  ]);
  assert.equal(findPerson(db, BO).rule, 'trusted');
}

async function assertRestored(t, DATA_DIR) {
  const site = await openSite(t, { BASE_URL, DATA_DIR });
  const restored = contentsOf(site);
  assert.deepEqual(restored, contentsOf(await openDump(t)));
  assertWhomItKnows(site, 'following');
  assert.equal(restored.media.length, 2);
  for (const file of restored.media.map((name) => `media/${name}`)) {
    assert.deepEqual(readFileSync(join(DATA_DIR, file)), readFileSync(fixture(`1.2.0-export/${file}`)));
  }
}

test('a database of 1.2.0 opens whole', async (t) => {
  const { stored, DATA_DIR } = loadDump(t, '1.2.0');
  const opened = await openSite(t, { BASE_URL, DATA_DIR });
  const { db } = opened.context;
  const notes = [...everyNote(db)];
  assert.equal(stored.length, 4);
  assert.deepEqual(
    notes.map((note) => [note.guid, note.slug, note.state, note.publishedAt, JSON.stringify(note.properties)]),
    stored,
  );
  assertWhomItKnows(opened, 'following');
  assert.equal(findCitedPost(db, 'https://tea.example/posts/1').authorName, 'Tea');

  // A server would ask their hosts.
  await db.write(() => db.run('DELETE FROM sources'));
  const site = await startSite(t, { BASE_URL, DATA_DIR, SESSION_SECURE: 'false' });
  assert.deepEqual(await conversing(site).thread(notes[0]), ['Reply', '-Nested', 'Typed', '-*Answer']);
  const owner = await signIn(site);
  const pages = [
    [`/notes/${notes[0].slug}`, /<math.*XooLXFHx1rLzB5Wt\.jpg.*<textarea/s],
    ['/activitypub/actor', /"preferredUsername":"ada"/],
    ['/admin/activity', /Waiting/],
    ['/admin/answer/sent', /Between us/],
  ];
  for (const [route, content] of pages) assert.match(await owner.text(route), content, route);
});

test('an export of 1.2.0 gives back the site that it was made from, with its accounts only listed', async (t) => {
  const [original, site] = [contentsOf(await openDump(t)), await openSite(t, { BASE_URL })];
  const { imported, failures } = await importPath(site.context, fixture('1.2.0-export'));
  assert.deepEqual([imported, failures], [4, []]);
  assert.deepEqual(contentsOf(site), original);
  assertWhomItKnows(site, 'listed');
});

test('a folder of automatic backups from 1.2.0 is restored', async (t) => {
  const DATA_DIR = tempFolder(t);
  assert.equal((await runCommand(['restore', unpacked(t, '1.2.0-backups.tar.gz')], { DATA_DIR, BASE_URL })).code, 0);
  await assertRestored(t, DATA_DIR);
});

test('what 1.2.0 sent to a store is restored with its recovery key', async (t) => {
  const [folder, store] = [unpacked(t, '1.2.0-store.tar.gz'), await startStore(t)];
  const keys = readdirSync(folder, { recursive: true }).filter((name) => /\.(age|json)$/.test(name));
  for (const key of keys) store.objects.set(key, readFileSync(join(folder, key)));
  const asked = { address: store.env.BACKUP_S3_URL, recoveryKey: readFileSync(join(folder, 'key.txt'), 'utf8') };
  const { code, config } = await restoreFrom(t, asked, { env: { BASE_URL } });
  assert.equal(code, 0);
  await assertRestored(t, config.DATA_DIR);
});
