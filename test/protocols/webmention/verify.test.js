import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { cacheState } from '../../../dist/base/db/generation.js';
import { TryLater } from '../../../dist/base/jobs/job.js';
import { updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { ruleFor } from '../../../dist/core/responses/domains.js';
import { approveResponse, readDomain, rejectResponse, setDomainRule } from '../../../dist/core/responses/moderation.js';
import { MAX_PENDING } from '../../../dist/core/responses/record.js';
import { domainOf } from '../../../dist/core/responses/response.js';
import { insertResponse, listResponses } from '../../../dist/core/responses/store.js';
import { verifyWebmention } from '../../../dist/protocols/webmention/verify.js';
import { redirect, replyPage, startPeer } from '../../support/peer.js';
import { openSite } from '../../support/site.js';

const cacheChanges = (db) => cacheState(db).generation + cacheState(db).sequence;

async function setUp(t) {
  const { context, publish } = await openSite(t, { DEV_MODE: 'true' });
  const { db, urls } = context;
  const note = await publish('Hello');
  const target = urls.note(note.slug);
  const peer = await startPeer(t, { '/reply': replyPage(target, 'First') });
  const verify = (source = `${peer.url}/reply`, to = target) =>
    verifyWebmention(context, { source, target: to }, new AbortController().signal);
  const all = () => ['pending', 'approved', 'rejected'].flatMap((status) => listResponses(db, status, 5000));
  return {
    context,
    db,
    note,
    target,
    peer,
    verify,
    all,
    summary: () => all().map(({ status, html }) => `${status} ${html}`),
    approve: () => approveResponse(db, all()[0].id, all()[0].version),
    serve(page) {
      peer.pages['/reply'] = page;
      return verify();
    },
  };
}

test('a mention waits, a repeat updates it, and only a visible change costs readers their cache', async (t) => {
  const { db, target, verify, serve, summary, approve } = await setUp(t);
  let generation = cacheChanges(db);
  await verify();
  await serve(replyPage(target, 'Second'));
  assert.deepEqual([summary(), cacheChanges(db)], [['pending Second'], generation]);
  await approve();
  generation = cacheChanges(db);
  await verify();
  assert.equal(cacheChanges(db), generation);
  await serve(replyPage(target, 'Third'));
  assert.deepEqual([summary(), cacheChanges(db)], [['approved Third'], generation + 1]);
});

test('an approval does not cover a new link, author, type or site', async (t) => {
  const { db, target, serve, all, approve } = await setUp(t);
  const elsewhere = await startPeer(t, { '/': replyPage(target, 'First') });
  for (const page of [
    replyPage(target, 'First <a href="https://pills.example/">pills</a>'),
    replyPage(target, 'First', 'Pills'),
    replyPage(target, 'First', '<a href="https://pills.example/">Ada</a>'),
    replyPage(target, 'First').replace('in-reply-to', 'like-of'),
    redirect(elsewhere.url),
  ]) {
    await serve(replyPage(target, 'First'));
    await approve();
    const generation = cacheChanges(db);
    await serve(page);
    assert.deepEqual([all().map(({ status }) => status), cacheChanges(db)], [['pending'], generation + 1]);
  }
});

test('what removes a mention, and what does not', async (t) => {
  const { target, serve, summary, approve } = await setUp(t);
  const reply = replyPage(target, 'First');
  const start = () => serve(reply).then(approve);
  for (const page of [{ status: 410, body: reply }, { status: 404 }, '<p>No link</p>', { status: 204 }]) {
    await start();
    await serve(page);
    assert.deepEqual(summary(), []);
  }

  await start();
  await assert.rejects(serve({ status: 500 }), TryLater);
  await assert.rejects(serve({ status: 429 }), TryLater);
  assert.equal((await serve({ status: 403 })).state, 'failed');
  const bomb = { headers: { 'Content-Encoding': 'gzip' }, body: gzipSync(' '.repeat(20_000_000) + reply) };
  await assert.rejects(serve(bomb), { reason: 'too-large' });
  await assert.rejects(serve('<div>'.repeat(200_000) + reply), /too complex/);
  assert.deepEqual(summary(), ['approved First']);
});

test('a rejected mention stays rejected, through edits, removal and trust', async (t) => {
  const { db, target, peer, verify, serve, all, summary } = await setUp(t);
  await verify();
  await rejectResponse(db, all()[0].id);
  await setDomainRule(db, peer.host, 'trusted');
  await serve({ status: 410 });
  await serve(replyPage(target, 'Again'));
  assert.deepEqual(summary(), ['rejected Again']);
});

test("a stranger cannot remove or multiply another's mention", async (t) => {
  const { db, target, peer, verify, all } = await setUp(t);
  const source = `${peer.url}/reply`;
  const stranger = await startPeer(t, { '/via': redirect(source) });
  await setDomainRule(db, peer.host, 'trusted');
  for (const each of [
    `${source}?a`,
    `${stranger.url}/via`,
    source,
    `${stranger.url}/via`,
    `${source}?b`,
    `${source}#c`,
  ]) {
    await verify(each);
  }
  stranger.pages['/via'] = { status: 410 };
  await verify(`${stranger.url}/via`);
  await verify(source, `${target}#other`);
  assert.deepEqual(
    all().map((mention) => [mention.status, mention.source, mention.url]),
    [['approved', source, source]],
  );
});

test('trust and blocks go by where the page really is', async (t) => {
  const { db, target, peer, verify, serve, all } = await setUp(t);
  const stranger = await startPeer(t, { '/': replyPage(target, 'Spam'), '/2': replyPage(target, 'More') });
  await setDomainRule(db, peer.host, 'trusted');
  await serve(redirect(`${stranger.url}/`));
  assert.deepEqual(
    all().map(({ status, domain }) => [status, domain]),
    [['pending', stranger.host]],
  );
  await setDomainRule(db, stranger.host, 'blocked');
  peer.pages['/2'] = redirect(`${stranger.url}/2`);
  await verify(`${peer.url}/2`);
  assert.deepEqual(
    all().map(({ status }) => status),
    ['rejected'],
  );
});

test('a block covers subdomains and ports, and trust only the domain itself', async (t) => {
  const { db } = await setUp(t);
  await setDomainRule(db, readDomain(' *.Spam.example '), 'blocked');
  await setDomainRule(db, readDomain('https://www.host.example/about'), 'trusted');
  await setDomainRule(db, readDomain('kind.spam.example'), 'trusted');
  const expected = {
    'a.b.spam.example:8443': 'blocked',
    'spam.example.': 'blocked',
    'notspam.example': undefined,
    'kind.spam.example': 'trusted',
    'WWW.host.example': 'trusted',
    'user.host.example': undefined,
    'host.example:8443': undefined,
  };
  for (const [host, rule] of Object.entries(expected)) assert.equal(ruleFor(db, domainOf(`https://${host}/`)), rule);
  assert.equal(readDomain('bücher.example'), 'xn--bcher-kva.example');
  for (const text of ['', 'two words', 'ada@host.example', 'ftp://host.example', '...']) {
    assert.throws(() => readDomain(text), /is not a domain/);
  }
});

test("an author who is only an address is looked up, and the mention survives that page's absence", async (t) => {
  const { target, peer, serve, all } = await setUp(t);
  const page = `<p class="h-entry"><a class="u-author" href="/me"></a><a class="u-like-of" href="${target}"></a>`;
  await serve(page);
  assert.deepEqual([all()[0].authorName, all()[0].authorUrl], ['', `${peer.url}/me`]);
  const friend = '<a class="h-card" href="/friend">Friend</a>';
  for (const [name, card] of [
    ['Uid', '<p class="h-card"><a class="p-name u-url u-uid" href="/me">Uid</a></p>'],
    ['Me', '<a class="h-card" rel="me" href="/profile">Me</a>'],
  ]) {
    peer.pages['/me'] = friend + card;
    await serve(page);
    assert.equal(all()[0].authorName, name);
  }
});

test('nothing is stored from a redirect to this site, or for a note that was hidden meanwhile', async (t) => {
  const { context, note, target, serve, all } = await setUp(t);
  const self = await startPeer(t, { '/notes/hello': replyPage(target, 'Own words') });
  const moved = { ...context, urls: new context.urls.constructor(`${self.url}/`) };
  const stranger = await startPeer(t, { '/': redirect(`${self.url}/notes/hello`) });
  const outcome = await verifyWebmention(moved, { source: `${stranger.url}/`, target }, new AbortController().signal);
  assert.match(outcome.result, /leads back to this site/);

  await updateNote(context, note.id, { properties: ({ properties }) => ({ ...properties, visibility: ['private'] }) });
  assert.match((await serve(replyPage(target, 'Late'))).result, /no longer public/);
  assert.deepEqual(all(), []);
});

test('the mentions that wait are bounded, for each domain and in all', async (t) => {
  const { db, note, target, peer, verify, serve, all } = await setUp(t);
  const other = await startPeer(t, { '/1': replyPage(target, 'One'), '/2': replyPage(target, 'Two') });
  await verify();
  const [model] = all();
  const fill = (origin, count) =>
    db.write(() => {
      for (let n = 0; n < count; n++) {
        insertResponse(db, note.id, { ...model, source: `${origin}/${n}`, url: `${origin}/${n}` }, 'pending');
      }
    });
  await fill(peer.url, MAX_PENDING.perDomain - 1);
  peer.pages['/more'] = replyPage(target, 'More');
  assert.match((await verify(`${peer.url}/more`)).result, /Too many/);
  assert.equal((await serve(replyPage(target, 'Edited'))).state, 'done');

  await fill('https://filler.example', MAX_PENDING.total - MAX_PENDING.perDomain - 1);
  assert.equal((await verify(`${other.url}/1`)).state, 'done');
  assert.match((await verify(`${other.url}/2`)).result, /Too many/);
  await setDomainRule(db, other.host, 'trusted');
  assert.equal((await verify(`${other.url}/2`)).state, 'done');
});
