import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'cheerio';
import sharp from 'sharp';
import { listMedia } from '../../../dist/core/media/store.js';
import { MAX_FACES } from '../../../dist/core/people/faces.js';
import { findPerson, removePerson } from '../../../dist/core/people/store.js';
import { faceHtml } from '../../../dist/pages/site/faces.js';
import { MAX_FACES_IN_ROW } from '../../../dist/pages/site/responses.js';
import { photo, SECRET } from '../../support/images.js';
import { jobsOf, settled, startPeer } from '../../support/peer.js';
import { startSite } from '../../support/site.js';
import { conversing } from '../../support/threads.js';

test('faces', async (t) => {
  const site = await startSite(t);
  const { context, publish } = site;
  const { db } = context;
  const { say, page } = conversing(site);
  const peer = await startPeer(t, {
    '/face': { body: await photo({ width: 600, height: 400 }) },
    '/svg': { headers: { 'Content-Type': 'image/svg+xml' }, body: '<svg xmlns="http://www.w3.org/2000/svg"/>' },
  });
  const asked = () => peer.requests.splice(0).map(({ path }) => path);
  /** The first look asks for what is missing. */
  async function pictures(note) {
    await page(note);
    await db.write(() => {});
    await settled(site);
    const $ = await page(note);
    assert.doesNotMatch($.html(), new RegExp(peer.host));
    return $('.face')
      .toArray()
      .map((face) => $(face).find('img').attr('src'));
  }

  await t.test('are initials where there is no picture', () => {
    for (const [authorName, initials] of [
      ['Ada King Lovelace', 'AK'],
      ["o'brien (they/them)", 'O'],
      ['@bo@social.example', 'B'],
      ['🌻 Élodie', 'É'],
      ['Анна Каренина', 'АК'],
      ['ليلى حسن', 'ل'],
      ['山田 太郎', '山'],
      ['"><b>', 'B'],
      ['🌻', ''],
    ]) {
      assert.equal(load(faceHtml(context, { authorName }))('.face').attr('data-initials'), initials);
    }
  });

  await t.test('are small copies of our own, which follow their address and go with their person', async () => {
    const note = await publish('Hello');
    const reply = (path) => say(note, 'bo', 'Hi', { authorFace: peer.url + path });
    const { account } = await say(note, 'bo', 'Hi', { authorFace: `${peer.url}/face`, status: 'pending' });
    await settled(site);
    assert.match(faceHtml(context, { account, authorName: 'bo' }), /<img /, 'for the admin, while it waits');
    await reply('/face');
    const [first] = await pictures(note);
    const bytes = Buffer.from(await (await site.request(first)).arrayBuffer());
    const { width, height, format } = await sharp(bytes).metadata();
    assert.deepEqual([width, height, format, bytes.includes(SECRET)], [72, 72, 'jpeg', false]);
    assert.deepEqual([asked(), listMedia(db, { limit: 1 })], [['/face'], []]);

    await reply('/face?new');
    const [second] = await pictures(note);
    assert.deepEqual([asked(), (await site.request(first)).status], [['/face?new'], 404]);
    assert.equal((await site.request(second)).status, 200);
    await db.write(() => removePerson(db, findPerson(db, account).id));
    assert.equal((await site.request(second)).status, 404);
  });

  await t.test('what is no photo is asked for once a day, and is no failure', async () => {
    const note = await publish('Broken');
    for (const name of ['svg', 'missing']) await say(note, name, 'Hi', { authorFace: `${peer.url}/${name}` });
    assert.deepEqual(await pictures(note), [undefined, undefined]);
    assert.deepEqual(asked().sort(), ['/missing', '/svg']);
    assert.ok(jobsOf(site, 'fetch-face').every(({ state }) => state !== 'failed'));

    peer.pages['/missing'] = peer.pages['/face'];
    await db.write(() => db.run('UPDATE faces SET asked_at = 0'));
    await publish('Anything that renews the page');
    assert.deepEqual((await pictures(note)).map(Boolean), [false, true]);
    asked();
  });

  await t.test('only those of the likes that show are fetched, and only so many are kept', async () => {
    const note = await publish('Popular');
    await db.write(() => {
      const numbers = `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${MAX_FACES})`;
      db.run(
        `${numbers} INSERT INTO people (name, handle, url, face_url, source) SELECT 'x', '', '', '', 'page' FROM n`,
      );
      db.run("INSERT INTO faces (person_id, source, asked_at) SELECT id, '', 1 FROM people WHERE name = 'x'");
    });
    for (let n = 0; n < MAX_FACES_IN_ROW + 2; n++) {
      await say(note, `fan${n}`, '', { type: 'like', authorFace: n < 4 ? `${peer.url}/face?${n}` : '' });
    }
    const shown = await pictures(note);
    assert.deepEqual([shown.length, shown.filter(Boolean).length], [MAX_FACES_IN_ROW, 2]);
    assert.deepEqual(asked().sort(), ['/face?2', '/face?3']);
    assert.equal(db.get('SELECT count(*) AS count FROM faces').count, MAX_FACES);
  });
});
