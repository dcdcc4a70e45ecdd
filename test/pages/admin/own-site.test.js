import assert from 'node:assert/strict';
import test from 'node:test';
import { load } from 'cheerio';
import { recordResponse } from '../../../dist/core/responses/from-accounts.js';
import { formFields } from '../../support/forms.js';
import { signIn } from '../../support/owner.js';
import { response } from '../../support/responses.js';
import { startSite } from '../../support/site.js';
import { conversing } from '../../support/threads.js';

const PAGES =
  '/ /?utm=1 /tags /tags/tea /tags/tea/ /archive /archive/2025 /archive/2025/03 /photos /subscribe /search?q=tea /notes/tea';

test('the owner is one tap from writing on every page, and everyone else gets the cached one', async (t) => {
  const site = await startSite(t);
  await site.publish({ content: 'Some #tea, and `</head> </body>`', published: '2025-03-01' }, { slug: 'tea' });
  const owner = await signIn(site);
  const answer = async (route, cookie) => {
    const response = await site.request(route, { headers: cookie && { cookie } });
    const { date: _date, ...headers } = Object.fromEntries(response.headers);
    return { status: response.status, headers, page: await response.text() };
  };

  for (const route of PAGES.split(' ')) {
    const own = await answer(route, owner.cookie());
    const readers = await answer(route);
    const [$, $readers] = [load(own.page), load(readers.page)];
    assert.deepEqual([own.status, own.headers['cache-control']], [200, 'private, no-store'], route);
    assert.equal($('.owner-tools a:contains(Write)').attr('href'), '/admin', route);
    $('.owner-bar').remove();
    assert.equal($('main').text().trim(), $readers('main').text().trim(), route);
    assert.doesNotMatch(readers.page, /owner/, route);
    assert.deepEqual(await answer(route, 'starpunk_session=ended'), readers, route);
  }

  for (const route of ['/feed.xml', '/tags/tea/feed.xml', '/sitemap.xml', '/tags/none', '/archive/soon']) {
    assert.deepEqual(await answer(route, owner.cookie()), await answer(route), route);
  }
});

test("the owner's buttons count what is unread", async (t) => {
  const site = await startSite(t);
  const { db } = site.context;
  const [note, owner] = [await site.publish('Tea'), await signIn(site)];
  const count = async () => load(await owner.text('/'))('.owner-tools [href="/admin/activity"]').text();
  assert.equal(await count(), '');
  await db.write(() => recordResponse(db, note.id, response('Ada', 'reply', 'Hi')));
  assert.equal(await count(), 'Activity · 1');
});

test('in a thread, the owner replies as the owner, and comes back to the same turn', async (t) => {
  const site = await startSite(t);
  const { say, thread, page } = conversing(site);
  const note = await site.publish('Toast');
  const said = await say(note, 'gus', 'Butter?');
  const owner = await signIn(site);
  assert.equal((await page(note))('.reply').length, 0);

  const route = load(await owner.text('/notes/toast'))('.reply').attr('href');
  const sent = await owner.post(route, { ...formFields(await owner.text(route), '.answer-form'), content: 'Always' });
  assert.equal(sent.headers.get('location'), `/notes/toast#response-${said.id}`);
  assert.deepEqual(await thread(note), ['Butter?', '-*Always']);
  assert.equal(load(await owner.text('/notes/toast'))('.reply').length, 1);
});
