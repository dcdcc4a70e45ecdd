import assert from 'node:assert/strict';
import { test } from 'node:test';
import { enqueue } from '../../../dist/base/jobs/store.js';
import { deleteNote, updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { setDomainRule } from '../../../dist/core/responses/moderation.js';
import { MAX_URL_LENGTH } from '../../../dist/core/responses/plain-url.js';
import { countResponses, listResponses } from '../../../dist/core/responses/store.js';
import { MAX_QUEUED } from '../../../dist/protocols/webmention/receive.js';
import { MAX_BODY_BYTES, REQUESTS_PER_MINUTE } from '../../../dist/protocols/webmention/routes.js';
import { freePort } from '../../support/net.js';
import { hang, jobsOf, mention, replyPage, settled, skipPauses, startPeer } from '../../support/peer.js';
import { startSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

async function setUp(t, settings) {
  const site = await startSite(t, settings);
  const note = await site.publish('Hello', { slug: 'hello' });
  return { site, note, peer: await startPeer(t), target: site.context.urls.note('hello') };
}

test('Receiver 1: a valid mention gets 202 with no Location, before the source has answered', async (t) => {
  const { site, peer, target } = await setUp(t);
  peer.pages['/slow'] = hang;
  const response = await mention(site, `${peer.url}/slow`, target);
  assert.equal(response.status, 202);
  assert.equal(response.headers.get('location'), null);
  await mention(site, `${peer.url}/slow`, target);
  assert.equal(jobsOf(site).length, 1);
  assert.match(await site.text('/webmention'), /Webmention endpoint/);
});

test('a target may say http on an https site, and spell its escapes otherwise than the link', async (t) => {
  const { site, peer } = await setUp(t, { BASE_URL: 'https://blog.example/' });
  await site.publish('Morning', { slug: '朝' });
  peer.pages['/reply'] = replyPage('http://blog.example/notes/%e6%9c%9d', 'Yes');
  assert.equal((await mention(site, `${peer.url}/reply`, 'http://blog.example/notes/%E6%9C%9D')).status, 202);
  await settled(site);
  assert.deepEqual(
    listResponses(site.context.db, 'pending', 9).map(({ type }) => type),
    ['reply'],
  );
});

test("Receiver 2, and the sender's other faults: 400 at once, as plain text", async (t) => {
  const { site, peer, target } = await setUp(t);
  const source = `${peer.url}/reply`;
  const form = (fields) => ({ body: new URLSearchParams(fields) });
  const rows = [
    [form({ source: 'jwoijgoisdjlskjegisvjowuehjtkx', target }), /"source" must be an http/],
    [form({ source, target: 'owiejduvyeiwljjjcjmvbpsouehgd' }), /"target" must be an http/],
    [form({ source: 'sjuhvhwieuhtiwudcjvhuh', target: 'owiejduvyeiwljjjcjmvbpsouehgd' }), /must be an http/],
    [form({ source: 'javascript:alert(1)', target }), /must be an http/],
    [form({ source: source.replace('//', '//me:secret@'), target }), /no password/],
    [form({ source: `${source}\r\nX: 1`, target }), /must be an http/],
    [form({ source: source.padEnd(MAX_URL_LENGTH + 1, 'x'), target }), /at most 2048/],
    [form({ source: source.padEnd(MAX_URL_LENGTH / 2, 'é'), target }), /at most 2048/],
    [form({ source: target, target }), /must differ/],
    [form({ source: `${target}#part`, target }), /another site/],
    [form({ source, target: `${peer.url}/notes/hello` }), /not a note on this site/],
    [form({ source, target: `${site.url}/` }), /not a note on this site/],
    [form({ source, target: `${site.url}/notes/%E0%A4%A` }), /not a note on this site/],
    [form({ source }), /exactly one "target"/],
    [form(`source=${source}&source=${source}2&target=${target}`), /exactly one "source"/],
    [form({ source, target, padding: 'x'.repeat(MAX_BODY_BYTES) }), /too large/],
    [{}, /exactly one "source"/],
    [{ body: JSON.stringify({ source, target }), headers: { 'content-type': 'application/json' } }, /form-urlencoded/],
  ];
  for (const [options, message] of rows) {
    const response = await site.request('/webmention', { method: 'POST', ...options });
    assert.equal(response.status, 400, String(options.body).slice(0, 100));
    assert.match(response.headers.get('content-type'), /^text\/plain/);
    assert.match(await response.text(), message);
  }
  assert.deepEqual(jobsOf(site), []);
});

test('a hidden note is answered exactly like an unknown one', async (t) => {
  const { site, peer, note } = await setUp(t);
  await site.publish({ content: 'A', visibility: 'private' }, { slug: 'private' });
  await site.publish({ content: 'B', 'post-status': 'draft' }, { slug: 'draft' });
  await site.publish({ content: 'C', published: '2999-01-01T00:00:00Z' }, { slug: 'scheduled' });
  await deleteNote(site.context, note.id);
  const answer = async (slug) => {
    const response = await mention(site, `${peer.url}/reply`, `${site.url}/notes/${slug}`);
    return [response.status, await response.text(), [...response.headers.keys()]];
  };
  const unknown = await answer('unknown');
  assert.equal(unknown[0], 400);
  for (const slug of ['private', 'draft', 'scheduled', 'hello']) assert.deepEqual(await answer(slug), unknown);
});

test('under a path, a note takes mentions at each of its addresses', async (t) => {
  const PORT = String(await freePort());
  const { site, note, peer, target } = await setUp(t, { PORT, BASE_URL: `http://127.0.0.1:${PORT}/blog/` });
  await updateNote(site.context, note.id, { properties: ({ properties }) => properties, slug: 'renamed' });
  await site.publish({ content: 'Quiet', visibility: 'unlisted' }, { slug: 'quiet' });
  const now = `${site.url}/notes/renamed`;
  const targets = [target, `${now}#part`, `${now}/`, `${now}?utm_source=a&b=c`, `${site.url}/notes/quiet`];
  for (const [n, each] of targets.entries()) {
    peer.pages[`/${n}`] = replyPage(each.replace('&', '&amp;'), 'Hi');
    assert.equal((await mention(site, `${peer.url}/${n}`, each)).status, 202);
  }
  await settled(site);
  assert.equal(countResponses(site.context.db, 'pending'), targets.length);
});

test('a blocked domain gets the usual answer, and is not fetched', async (t) => {
  const { site, peer, target } = await setUp(t);
  await setDomainRule(site.context.db, peer.host, 'blocked');
  assert.equal((await mention(site, `${peer.url}/reply`, target)).status, 202);
  assert.deepEqual(jobsOf(site), []);
});

test('the endpoint is rate limited, whatever X-Forwarded-For says', async (t) => {
  const site = await startSite(t);
  const post = (n) => site.request('/webmention', { method: 'POST', headers: { 'x-forwarded-for': `127.0.1.${n}` } });
  for (let n = 0; n < REQUESTS_PER_MINUTE; n++) assert.equal((await post(n)).status, 400);
  const refused = await post(200);
  assert.equal(refused.status, 429);
  assert.ok(Number(refused.headers.get('retry-after')) > 0);
});

test('the queue is bounded for each domain and in all, and outgoing mentions still get in', async (t) => {
  const { site, peer, target } = await setUp(t);
  const other = await startPeer(t, { '/a': hang });
  const { db } = site.context;
  const fill = (host, count) =>
    db.write(() => {
      for (let n = 0; n < count; n++) {
        enqueue(db, { kind: 'verify-webmention', key: `${host} ${n}`, peer: host, payload: {}, delayMs: 3_600_000 });
      }
    });
  const status = async (source) => (await mention(site, source, target)).status;

  await fill(peer.host, MAX_QUEUED.perDomain);
  assert.equal(await status(`${peer.url}/a`), 429);
  assert.equal(await status(`${other.url}/a`), 202);
  await fill('filler', MAX_QUEUED.total - MAX_QUEUED.perDomain - 1);
  const refused = await mention(site, `${other.url}/b`, target);
  assert.deepEqual([refused.status, refused.headers.get('retry-after')], [429, '60']);
  assert.equal(await status(`${other.url}/a`), 202);

  await site.publish(`${other.url}/c`);
  assert.ok(jobsOf(site).some(({ kind }) => kind === 'send-webmention'));
});

test('outside DEV_MODE, a source on loopback is never fetched', async (t) => {
  const { site, peer, target } = await setUp(t, { DEV_MODE: 'false', BASE_URL: 'https://blog.example' });
  const { port } = new URL(peer.url);
  peer.pages['/reply'] = replyPage(target, 'Hi');
  for (const host of ['127.0.0.1', 'localhost', '[::ffff:127.0.0.1]', '0x7f.1']) {
    assert.equal((await mention(site, `http://${host}:${port}/reply`, target)).status, 202);
  }
  await settled(site);
  assert.ok(jobsOf(site).every(({ state, result }) => state === 'failed' && /loopback/.test(result)));
  assert.deepEqual(peer.requests, []);
});

test('a source that stays down is tried four times, and then given up', async (t) => {
  const { site, peer, target } = await setUp(t);
  peer.pages['/down'] = { status: 503 };
  await mention(site, `${peer.url}/down`, target);
  await waitFor(async () => {
    await skipPauses(site);
    return jobsOf(site)[0].state === 'failed';
  });
  assert.equal(peer.requests.length, 4);
  assert.match(jobsOf(site)[0].result, /503/);
});
