import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'cheerio';
import { enqueue } from '../../../dist/base/jobs/store.js';
import { PAGE_SIZE } from '../../../dist/pages/admin/frame/numbered-pages.js';
import { freePort } from '../../support/net.js';
import { signIn, visitor } from '../../support/owner.js';
import { jobsOf, MENTIONABLE, mention, pressButton, replyPage, settled, startPeer } from '../../support/peer.js';
import { startSite } from '../../support/site.js';

const SCRIPT = '<script>alert(1)</script>';

test('in the admin, under a path', async (t) => {
  const PORT = String(await freePort());
  const site = await startSite(t, { PORT, BASE_URL: `http://127.0.0.1:${PORT}/blog/` });
  const { db, urls } = site.context;
  const owner = await signIn(site);
  const peer = await startPeer(t);
  await site.publish('Hello');
  const target = urls.note('hello');
  const open = async (route) => load(await owner.text(route));
  const shown = async () => load(await site.text('/notes/hello'))('.response .e-content').text();
  const press = async ($, label) => load(await (await owner.follow(await pressButton(site, owner, $, label))).text());
  async function receive(path, content) {
    peer.pages[path] = replyPage(target, content, SCRIPT.replaceAll('<', '&lt;'));
    await mention(site, peer.url + path, target);
    await settled(site);
  }

  await t.test('an approval is of the words that were read', async () => {
    await receive('/1', 'Kind');
    const stale = await open('/admin/mentions');
    assert.equal(stale('.mention header strong').text(), SCRIPT);
    await receive('/1', 'Rude');
    const fresh = await press(stale, 'Approve');
    assert.match(fresh('.notice').text(), /changed or withdrawn/);
    assert.equal(await shown(), '');
    await press(fresh, 'Approve');
    assert.equal(await shown(), 'Rude');
  });

  await t.test('nobody else can moderate', async () => {
    for (const route of ['/admin/mentions/1/reject', '/admin/mentions/domains', '/admin/jobs/1/retry']) {
      const fields = { domain: peer.host, rule: 'blocked' };
      await visitor(site).post(route, fields);
      assert.equal((await owner.post(route, { ...fields, _csrf: 'wrong' })).status, 403);
    }
    assert.equal(await shown(), 'Rude');
  });

  await t.test('reject, trust, block and remove the rule', async () => {
    await press(await open('/admin/mentions?status=approved'), 'Reject');
    assert.equal(await shown(), '');
    await receive('/2', 'Two');
    await press(await open('/admin/mentions'), 'Trust domain');
    await receive('/3', 'Three');
    assert.equal(await shown(), 'TwoThree');
    const blocked = await press(await open('/admin/mentions?status=approved'), 'Block domain');
    assert.equal(await shown(), '');
    assert.match(blocked('.tabs').text(), /Rejected \(3\)/);
    assert.equal((await press(blocked, 'Remove'))('.domains li').length, 0);
  });

  await t.test('a failed delivery shows its reason, and Retry sends it', async () => {
    peer.pages['/post'] = MENTIONABLE;
    peer.pages['/endpoint'] = { status: 400, headers: { 'Content-Type': 'text/plain' }, body: SCRIPT };
    await site.publish(`${peer.url}/post`);
    await settled(site);
    const failed = await open('/admin/jobs?state=failed');
    assert.ok(failed('.rows li').text().includes(`answered 400: ${SCRIPT}`));
    delete peer.pages['/endpoint'];
    await press(failed, 'Retry');
    await settled(site);
    assert.equal(jobsOf(site, 'send-webmention').at(-1).state, 'done');
    assert.match((await open('/admin/jobs'))('.rows li').first().text(), /Webmention to.*answered 202/s);
  });

  await t.test('long lists have pages, and nonsense gets a calm answer', async () => {
    await db.write(() => {
      for (let n = 0; n <= PAGE_SIZE; n++) {
        enqueue(db, { kind: 'ping-hub', key: `${n}`, peer: 'hub', payload: { tag: `${n}` }, delayMs: 3_600_000 });
      }
    });
    const first = await open('/admin/jobs?state=waiting&page=x');
    assert.equal(first('.rows li').length, PAGE_SIZE);
    assert.equal(first('[rel=next]').attr('href'), '/blog/admin/jobs?state=waiting&page=2');
    assert.equal((await open('/admin/jobs?state=waiting&page=99999999999999999999'))('.rows li').length, 1);
    for (const route of ['/admin/jobs/x/retry', '/admin/mentions/x/approve', '/admin/mentions/1e99/reject']) {
      assert.equal((await owner.post(route)).status, 303);
    }
    assert.equal((await owner.post('/admin/mentions/domains', { domain: 'a b', rule: 'blocked' })).status, 400);
    assert.equal((await owner.post('/admin/mentions/domains', { domain: 'a.example', rule: 'x' })).status, 400);
  });
});
