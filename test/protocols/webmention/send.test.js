import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SHARED_CACHE_DELAY_MS } from '../../../dist/base/http/headers.js';
import { deleteNote, purgeNote, undeleteNote, updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { MAX_URL_LENGTH } from '../../../dist/core/responses/plain-url.js';
import { DELIVERY_TIMEOUT_MS, sendWebmention } from '../../../dist/protocols/webmention/send.js';
import { MAX_TARGETS } from '../../../dist/protocols/webmention/targets.js';
import { freePort } from '../../support/net.js';
import { hang, jobsOf, MENTIONABLE, settled, skipPauses, startPeer } from '../../support/peer.js';
import { importNote, openSite, startSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

const sendsOf = (site) => jobsOf(site, 'send-webmention');

function edit({ context }, note, changes, slug) {
  const replaced = Object.fromEntries(Object.entries(changes).map(([name, value]) => [name, [value]]));
  return updateNote(context, note.id, { properties: ({ properties }) => ({ ...properties, ...replaced }), slug });
}

/** Like webmention.rocks: each endpoint works once, and looks at the source before it answers. */
async function startChecker(t) {
  const keys = new Set();
  const seen = [];
  let issued = 0;
  const page = () => {
    keys.add(`/endpoint?key=${++issued}`);
    return `<link rel="webmention" href="/endpoint?key=${issued}">`;
  };
  const checker = await startPeer(t, {
    '/a': page,
    '/b': page,
    '/endpoint': async ({ path, form: { source, target } }) => {
      if (!keys.delete(path)) return { status: 400 };
      if (checker.outage) return checker.outage;
      const response = await fetch(source);
      const isLinked = (await response.text()).includes(`href="${target}"`);
      seen.push(`${new URL(target).pathname} ${response.status} ${isLinked ? 'linked' : 'unlinked'}`);
      return { status: 200 };
    },
  });
  return Object.assign(checker, { a: `${checker.url}/a`, b: `${checker.url}/b`, take: () => seen.splice(0).sort() });
}

/** A site with no runner. `deliver` runs its jobs by hand, so that a test decides what happens in between. */
async function quietSite(t, settings) {
  const site = await openSite(t, { DEV_MODE: 'true', ...settings });
  const { context } = site;
  const queued = () => sendsOf(site).map(({ payload }) => payload.target);
  async function deliver() {
    const { signal } = new AbortController();
    const states = [];
    for (const { payload } of sendsOf(site)) states.push((await sendWebmention(context, payload, signal)).state);
    await context.db.write(() => context.db.run('DELETE FROM jobs'));
    return states;
  }
  return { ...site, queued, deliver };
}

test('with a running queue', { concurrency: true }, async (t) => {
  const scenario = (name, run) => t.test(name, async (t) => run(await startSite(t), await startChecker(t)));
  await Promise.all([
    scenario('Update 1: an added link is sent with the earlier one', async (site, peer) => {
      const note = await site.publish(peer.a);
      await settled(site);
      assert.deepEqual(peer.take(), ['/a 200 linked']);
      await edit(site, note, { content: `${peer.a} ${peer.b}` });
      await settled(site);
      assert.deepEqual(peer.take(), ['/a 200 linked', '/b 200 linked']);
    }),
    scenario('Update 2: a removed link is sent again', async (site, peer) => {
      const note = await site.publish(`${peer.a} ${peer.b}`);
      await settled(site);
      assert.deepEqual(peer.take(), ['/a 200 linked', '/b 200 linked']);
      await edit(site, note, { content: peer.a });
      await settled(site);
      assert.deepEqual(peer.take(), ['/a 200 linked', '/b 200 unlinked']);
    }),
    scenario('Delete 1: a deleted note answers 410 without the link, and undelete sends again', async (site, peer) => {
      const note = await site.publish(peer.a);
      await settled(site);
      peer.take();
      await deleteNote(site.context, note.id);
      await settled(site);
      assert.deepEqual(peer.take(), ['/a 410 unlinked']);
      await undeleteNote(site.context, note.id);
      await settled(site);
      assert.deepEqual(peer.take(), ['/a 200 linked']);
    }),
    scenario('a scheduled note is sent once it can be read', async (site, peer) => {
      await site.publish({ 'like-of': peer.a, published: new Date(Date.now() + 1500).toISOString() });
      await waitFor(() => peer.posts().length > 0);
      await settled(site);
      assert.deepEqual(peer.take(), ['/a 200 linked']);
    }),
    scenario('a retry honours Retry-After and discovers the endpoint anew', async (site, peer) => {
      peer.outage = { status: 503, headers: { 'Retry-After': '7200' } };
      const start = Date.now();
      await site.publish(peer.a);
      const job = await waitFor(() => sendsOf(site).find(({ result }) => result));
      assert.equal(job.state, 'waiting');
      assert.match(job.result, /answered 503/);
      assert.ok(job.dueAt >= start + 7_200_000);
      peer.outage = undefined;
      await skipPauses(site);
      await settled(site);
      assert.deepEqual(peer.take(), ['/a 200 linked']);
    }),
    scenario("a refusal is final, and keeps the receiver's reason but not its key", async (site, peer) => {
      peer.outage = { status: 400, headers: { 'Content-Type': 'text/plain' }, body: 'Comments\nare closed' };
      await site.publish(peer.a);
      await settled(site);
      const [{ state, result }] = sendsOf(site);
      assert.deepEqual([state, result], ['failed', `The endpoint at ${peer.host} answered 400: Comments are closed`]);
    }),
  ]);
});

test('which notes and links cause a job', async (t) => {
  const site = await quietSite(t);
  const { db, urls } = site.context;
  const url = 'https://example.com/post';
  const own = await site.publish('First');
  const rows = [
    [{ content: 'No link, but a #tag' }, []],
    [{ content: `[own](${urls.note(own.slug)}) [tags](/tags) [top](#top) <a@example.com>` }, []],
    [{ content: `\`${url}\` and ![photo](${url}.jpg)` }, []],
    [{ content: { html: `<p>&lt;a href="${url}"&gt;</p>` } }, []],
    [{ content: url, 'post-status': 'draft' }, []],
    [{ content: url, visibility: 'private' }, []],
    [{ content: url, published: '2999-01-01T00:00:00Z' }, []],
    [{ content: `${url}/${'x'.repeat(MAX_URL_LENGTH)}` }, []],
    [{ content: url, visibility: 'unlisted' }, [url]],
    [{ content: `${url} ${url}`, 'in-reply-to': url }, [url]],
    [{ content: `[it](${url}?a=1&b=2#part "A title")` }, [`${url}?a=1&b=2#part`]],
    [{ content: { html: `<a title="x" href="HTTPS://EXAMPLE.com/é">x</a>` } }, ['https://example.com/%C3%A9']],
    [{ 'like-of': { type: ['h-cite'], properties: { url: [url] } } }, [url]],
    [{ 'repost-of': url }, [url]],
    [{ 'bookmark-of': url }, [url]],
    [{ 'in-reply-to': url, rsvp: 'yes' }, [url]],
  ];
  for (const [properties, expected] of rows) {
    await site.publish(properties);
    assert.deepEqual(site.queued(), expected, JSON.stringify(properties).slice(0, 200));
    await db.write(() => db.run('DELETE FROM jobs'));
  }

  const links = Array.from({ length: MAX_TARGETS + 5 }, (_, n) => `${url}/${n}`);
  await site.publish({ content: links.join('\n'), 'in-reply-to': url });
  assert.deepEqual(site.queued(), [url, ...links.slice(0, MAX_TARGETS - 1)]);
});

test('changes to a note', async (t) => {
  const site = await quietSite(t);
  const { context } = site;
  const peer = await startPeer(t, { '/a': MENTIONABLE, '/b': MENTIONABLE });
  const [a, b] = [`${peer.url}/a`, `${peer.url}/b`];
  const delivered = async () => {
    peer.requests.length = 0;
    await site.deliver();
    return peer.posts().map(({ form }) => `${form.source.split('/').at(-1)} ${form.target}`);
  };

  await t.test('a burst of edits is one job', async () => {
    const note = await site.publish(a, { slug: 'burst' });
    for (const word of ['one', 'two', 'three']) await edit(site, note, { content: `${word} ${a}` });
    assert.deepEqual(await delivered(), [`burst ${a}`]);
  });

  await t.test('an edit that shows nothing sends nothing', async () => {
    const note = await site.publish(a);
    await delivered();
    await edit(site, note, { 'x-seen': 'yes' });
    assert.deepEqual(site.queued(), []);
  });

  await t.test('after a new slug, each target keeps the source that it knows', async () => {
    const note = await site.publish(a, { slug: 'old' });
    await delivered();
    await edit(site, note, { content: `${a} ${b}` }, 'new');
    assert.deepEqual(await delivered(), [`old ${a}`, `new ${b}`]);
    await deleteNote(context, note.id);
    await purgeNote(context, note.id);
    assert.deepEqual((await delivered()).sort(), [`new ${b}`, `old ${a}`]);
  });

  for (const [name, value] of [
    ['visibility', 'private'],
    ['post-status', 'draft'],
  ]) {
    await t.test(`becoming ${value} is sent to those who knew, and nothing after that`, async () => {
      const note = await site.publish(a, { slug: value });
      await delivered();
      await edit(site, note, { [name]: value, content: `${a} ${b}` }, `secret-${value}`);
      assert.deepEqual(await delivered(), [`${value} ${a}`]);
      await edit(site, note, { content: `Again ${a}` });
      await deleteNote(context, note.id);
      assert.deepEqual(site.queued(), []);
    });

    await t.test(`a note that became ${value} before delivery is never sent`, async () => {
      await edit(site, await site.publish(a), { [name]: value });
      peer.requests.length = 0;
      assert.deepEqual(await site.deliver(), ['skipped']);
      assert.deepEqual(peer.requests, []);
    });
  }

  await t.test('nor is one that is hidden during discovery', async () => {
    const note = await site.publish(`${peer.url}/slow`);
    peer.pages['/slow'] = () => edit(site, note, { visibility: 'private' }).then(() => MENTIONABLE);
    assert.deepEqual(await delivered(), []);
    assert.equal(peer.requests.length, 1);
  });

  await t.test('a purged note is news only to those who may have heard of it', async () => {
    const closed = `<link rel="webmention" href="http://127.0.0.1:${await freePort()}/">`;
    const rows = [
      [{ '/a': { status: 503 } }, false],
      [{ '/a': closed }, false],
      [{ '/endpoint': { status: 429 } }, false],
      [{ '/endpoint': { status: 500 } }, true],
    ];
    for (const [trouble, isTold] of rows) {
      Object.assign(peer.pages, trouble);
      const note = await site.publish(a, { slug: 'regret' });
      await assert.rejects(site.deliver());
      await deleteNote(context, note.id);
      await purgeNote(context, note.id);
      Object.assign(peer.pages, { '/a': MENTIONABLE, '/endpoint': undefined });
      assert.deepEqual(await delivered(), isTold ? [`regret ${a}`] : [], JSON.stringify(trouble));
    }
  });

  await t.test('a page is sent under its own address, and keeps it when it becomes a note', async () => {
    const page = await site.publish({ content: a, 'mp-channel': 'pages' }, { slug: 'links' });
    await delivered();
    await updateNote(context, page.id, { properties: () => ({ content: [`${a} ${b}`] }) });
    await delivered();
    assert.deepEqual(
      peer.posts().map(({ form }) => form.source),
      [context.urls.absolute('/links'), context.urls.note('links')],
    );
  });

  await t.test('any 2xx is a success, and so is a redirect to a page of thanks', async () => {
    for (const answer of [
      { status: 202, headers: { 'Content-Encoding': 'br' } },
      { status: 200, headers: { 'Content-Encoding': 'gzip' }, body: 'Not gzip' },
      { status: 302, headers: { Location: '/thanks' } },
    ]) {
      peer.pages['/endpoint'] = answer;
      peer.requests.length = 0;
      await site.publish(a);
      assert.deepEqual([await site.deliver(), peer.posts().length], [['done'], 1]);
    }
    delete peer.pages['/endpoint'];
  });

  await t.test('a draft is sent when it is published', async () => {
    const note = await site.publish({ content: a, 'post-status': 'draft' }, { slug: 'later' });
    await edit(site, note, { 'post-status': 'published' });
    assert.deepEqual(await delivered(), [`later ${a}`]);
  });

  await t.test('an imported note sends only links that are added here', async () => {
    const note = await importNote(context, { properties: { content: [a] }, slug: 'moved' }, { key: 'old:1' });
    await deleteNote(context, note.id);
    await undeleteNote(context, note.id);
    await edit(site, note, { content: `Mended ${a}` });
    assert.deepEqual(site.queued(), []);
    await edit(site, note, { content: `${a} ${b}` });
    assert.deepEqual(await delivered(), [`moved ${b}`]);
  });
});

test('behind a proxy, a change waits until shared caches have let go, and a new note does not', async (t) => {
  for (const settings of [{ TRUST_PROXY: 'true' }, { BASE_URL: 'https://blog.example/' }]) {
    const site = await quietSite(t, settings);
    const note = await site.publish('https://example.com/post');
    assert.ok(sendsOf(site)[0].dueAt <= Date.now());
    const start = Date.now();
    await edit(site, note, { name: 'Mended' });
    assert.ok(sendsOf(site)[0].dueAt >= start + SHARED_CACHE_DELAY_MS);
  }
});

test('outside DEV_MODE, a target on loopback is never contacted', async (t) => {
  const site = await startSite(t, { DEV_MODE: 'false' });
  const peer = await startPeer(t, { '/a': MENTIONABLE });
  await site.publish(`${peer.url}/a`);
  await settled(site);
  const [{ state, result }] = sendsOf(site);
  assert.equal(state, 'failed');
  assert.match(result, /loopback/);
  assert.deepEqual(peer.requests, []);
});

test('an endpoint that never answers is given up on', async (t) => {
  const site = await quietSite(t);
  const endpoint = () => {
    t.mock.timers.tick(DELIVERY_TIMEOUT_MS);
    return hang();
  };
  const page = { headers: { Link: '</endpoint>; rel=webmention', 'Content-Type': 'text/plain' } };
  const peer = await startPeer(t, { '/a': page, '/endpoint': endpoint });
  await site.publish(`${peer.url}/a`);
  t.mock.timers.enable({ apis: ['setTimeout'] });
  await assert.rejects(site.deliver(), { reason: 'timeout', message: /within 20 s/ });
});
