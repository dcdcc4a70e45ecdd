import assert from 'node:assert/strict';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import test from 'node:test';
import { gzipSync } from 'node:zlib';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../dist/base/quantities.js';
import { standingFailure } from '../../../dist/core/activity/failures.js';
import { findSource, listSources } from '../../../dist/core/following/store.js';
import { useCache, writeCache } from '../../../dist/core/reader/cache/cache.js';
import { feedHealth, reportDeadFeeds } from '../../../dist/protocols/feeds/refreshing/health.js';
import { refreshNow, refreshSoon } from '../../../dist/protocols/feeds/refreshing/now.js';
import { refreshDueFeeds } from '../../../dist/protocols/feeds/refreshing/round.js';
import { readState, storeState } from '../../../dist/protocols/feeds/refreshing/state.js';
import { afterFailure, intervalFor } from '../../../dist/protocols/feeds/refreshing/timing.js';
import { FEED_LIMITS } from '../../../dist/protocols/feeds/request.js';
import { rss, served } from '../../support/followed-feeds.js';
import { startHttpServer } from '../../support/net.js';
import { hang, startPeer } from '../../support/peer.js';
import { workersOf } from '../../support/processes.js';
import { startProgram } from '../../support/program.js';
import { listSource, timelineTexts } from '../../support/reader.js';
import { openSite, startSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

/** A site that follows each of `paths`, and refreshes only when the test says so. */
async function following(t, pages, paths = ['/feed']) {
  const { context } = await openSite(t, { DEV_MODE: 'true' });
  const peer = await startPeer(t, pages);
  const sources = [];
  for (const path of paths) sources.push(await listSource(context, 'feed', peer.url + path));
  async function refresh(items) {
    if (items) pages['/feed'] = served(rss(items));
    await refreshSoon(context, sources);
    await refreshDueFeeds(context);
    return timelineTexts(context);
  }
  const stateOf = (at = 0) => useCache(context, (cache) => readState(cache, findSource(context.db, sources[at].id)));
  const minutesToGo = (at) => Math.round((stateOf(at).dueAt - Date.now()) / MINUTE_MS);
  return { context, peer, sources, refresh, stateOf, minutesToGo };
}

const assertBetween = (value, least, most) => assert.ok(value >= least && value <= most, `${value}`);

test('a new feed brings its latest ten, and after that only what is new or edited', async (t) => {
  const { context, refresh } = await following(t, {});
  const old = Array.from({ length: 30 }, (_, at) => `old${at}`);
  assert.deepEqual(await refresh(old), old.slice(0, 10));
  assert.equal(listSources(context.db)[0].name, "Ada's blog");
  const texts = await refresh(['new', { name: 'old0', html: 'edited' }, ...old.slice(1)]);
  assert.deepEqual(texts, ['new', 'edited', ...old.slice(1, 10)]);
});

test('what was pruned, renamed or dated anew is no news, and an archive that turns up is no flood', async (t) => {
  const { context, refresh } = await following(t, {});
  await refresh(['a', 'b']);
  await writeCache(context, (cache) => cache.run('DELETE FROM entries'));
  assert.deepEqual(await refresh([{ name: 'a', html: 'edited', time: Date.now() }, 'b']), []);
  assert.deepEqual(await refresh([{ name: 'a', guid: 'another' }, 'b']), []);
  assert.deepEqual(await refresh(['a', 'b'].map((name) => ({ name, guid: `${name}2`, link: `/new/${name}` }))), []);
  assert.deepEqual(await refresh(['c']), ['c']);
  assert.deepEqual(await refresh(['c', 'b']), ['c']);
  const archive = Array.from({ length: 50 }, (_, at) => ({ name: `x${at}`, time: Date.now() - (at + 10) * DAY_MS }));
  assert.deepEqual(await refresh(['c', ...archive]), ['x0', 'x1', 'x2', 'c']);
});

test('the same words on another day, or one page for every item, still make a new post', async (t) => {
  const { refresh } = await following(t, {});
  const morning = (name) => ({ name, html: 'Good morning', link: '/', time: 0 });
  await refresh([morning('tue'), morning('mon')]);
  assert.equal((await refresh([morning('wed'), morning('tue')])).length, 3);
});

test('it asks conditionally, names the site, and heeds what a server says of its pace', async (t) => {
  const validators = { ETag: '"1"', 'Last-Modified': 'Sat, 19 Dec 2026 10:00:00 GMT' };
  const pages = {
    '/feed': ({ headers }) => (headers['if-none-match'] ? { status: 304 } : served(rss(['a']), validators)),
    '/ttl': served(rss(['b'], '<ttl>180</ttl>')),
    '/fresh': served(rss(['c']), { 'Cache-Control': 'public, max-age=99999999' }),
  };
  const { context, peer, refresh, minutesToGo } = await following(t, pages, Object.keys(pages));
  await refresh();
  await refreshDueFeeds(context);
  assert.equal(peer.requests.length, 3);
  assert.equal((await refresh()).length, 3);
  const { headers } = peer.requests.findLast(({ path }) => path === '/feed');
  assert.deepEqual([headers['if-none-match'], headers['if-modified-since']], Object.values(validators));
  assert.match(headers['user-agent'], /^StarPunk\/.*localhost/);
  for (const [at, minutes] of [15, 180, 720].entries()) assertBetween(minutesToGo(at), minutes - 1, minutes + 5);
  assert.equal(intervalFor([Date.now() - 300 * DAY_MS]), 6 * HOUR_MS);
});

test('a host gets one request at a time, and none while it has asked for a pause', async (t) => {
  let [open, most] = [0, 0];
  async function slow() {
    most = Math.max(most, ++open);
    await new Promise(setImmediate);
    open--;
    return served(rss(['a']));
  }
  const pages = { '/1': slow, '/2': slow, '/3': { status: 429, headers: { 'Retry-After': '7200' } }, '/4': slow };
  const { peer, refresh, minutesToGo } = await following(t, pages, Object.keys(pages));
  await refresh();
  assert.deepEqual([most, peer.requests.map(({ path }) => path)], [1, ['/1', '/2', '/3']]);
  for (const at of [0, 2, 3]) assertBetween(minutesToGo(at), 119, 125);
});

test('a move for good is kept, also onto a feed that is followed already, and a site gives way to its feed', async (t) => {
  const to = (status, Location) => ({ status, headers: { Location } });
  const pages = {
    '/moved': to(301, '/new'),
    '/twin': to(308, '/new'),
    '/away': to(302, '/new'),
    '/broken': to(301, '/nothing'),
    '/site': '<html><link rel="alternate" type="application/rss+xml" href="/its-feed">',
  };
  const { context, peer, refresh } = await following(t, pages, Object.keys(pages));
  Object.assign(pages, { '/new': served(rss(['a'])), '/its-feed': served(rss(['b'])) });
  assert.deepEqual((await refresh()).sort(), ['a', 'b']);
  const paths = listSources(context.db).map(({ address }) => address.slice(peer.url.length));
  assert.deepEqual(paths, ['/new', '/away', '/broken', '/its-feed']);
});

test('a huge, endless, silent or broken feed fails with its reason, and the others come in', async (t) => {
  const limits = { ...FEED_LIMITS };
  t.after(() => Object.assign(FEED_LIMITS, limits));
  const endless = await startHttpServer(t, (_request, response) => {
    const more = () => !response.destroyed && response.write(Buffer.alloc(65_536, ' '), () => setImmediate(more));
    more();
  });
  const pages = {
    '/bomb': served(gzipSync(Buffer.alloc(2 * limits.maxBytes)), { 'Content-Encoding': 'gzip' }),
    '/junk': served('no feed'),
    '/missing': { status: 404 },
    '/feed': served(rss(['fine'])),
  };
  const { context, peer, refresh } = await following(t, pages, Object.keys(pages));
  await listSource(context, 'feed', endless);
  assert.deepEqual(await refresh(), ['fine']);
  Object.assign(FEED_LIMITS, { timeoutMs: 50 });
  pages['/silent'] = hang;
  for (const query of [1, 2, 3]) await listSource(context, 'feed', `${peer.url}/silent?${query}`);
  await refreshDueFeeds(context);
  const problems = [...feedHealth(context).values()].map(({ problem }) => problem);
  const expected = [/larger than 15 MB/, /not a feed/, /404/, /larger than 15 MB/, /did not answer/, /did not answer/];
  assert.equal(problems.length, expected.length);
  for (const [at, reason] of expected.entries()) assert.match(problems[at], reason);
  assert.deepEqual(
    readdirSync(context.config.readerDir).filter((name) => name.startsWith('download')),
    [],
  );
});

test('a failing feed is asked ever less but for ever, and the owner hears once that it is dead', async (t) => {
  const pages = { '/feed': { status: 500 } };
  const { context, sources, refresh, stateOf, minutesToGo } = await following(t, pages);
  for (const minutes of [15, 30, 60, 120, 240, 480, 960, 1440, 1440]) {
    await refresh();
    assertBetween(minutesToGo(), minutes - 1, minutes + 5);
  }
  const atHome = afterFailure(stateOf(), { problem: 'No network', isOurs: true });
  assert.ok(atHome.failures === 9 && atHome.dueAt < Date.now() + 21 * MINUTE_MS);
  const failure = async () => {
    await reportDeadFeeds(context);
    return standingFailure(context.db, 'feeds')?.detail;
  };
  assert.equal(await failure(), undefined);
  const longAgo = { ...stateOf(), failingSince: Date.now() - 4 * DAY_MS };
  await writeCache(context, (cache) => storeState(cache, sources[0], longAgo));
  assert.match(await failure(), /1 feed/);
  await refresh(['back']);
  assert.deepEqual([await failure(), feedHealth(context).size], [undefined, 0]);
  pages['/feed'] = { status: 410 };
  await refresh();
  assert.match(await failure(), /1 feed/);
});

test('a server refreshes by itself, writes nothing of it to its own database, and refills a lost cache', async (t) => {
  const { context } = await startSite(t);
  const pages = { '/feed': served(rss(['a'])) };
  const source = await listSource(context, 'feed', `${(await startPeer(t, pages)).url}/feed`);
  await waitFor(() => timelineTexts(context).length === 1);
  const written = () =>
    context.db.get('SELECT (SELECT count(*) FROM jobs) AS jobs, (SELECT group_concat(name) FROM sources)');
  const before = written();
  pages['/feed'] = served(rss(['b', 'a']));
  await refreshNow(context, source);
  await waitFor(() => timelineTexts(context).length === 2);
  assert.deepEqual(written(), before);
  rmSync(context.config.readerDir, { recursive: true, maxRetries: 5 });
  await waitFor(() => timelineTexts(context).length === 2);
});

test('of several workers one refreshes, and another when that one dies', {
  skip: process.platform !== 'linux',
}, async (t) => {
  const program = await startProgram(t, { WORKERS: '2', DEV_MODE: 'true' });
  const { context } = await openSite(t, program.env);
  const pages = { '/feed': hang };
  const peer = await startPeer(t, pages);
  await listSource(context, 'feed', `${peer.url}/feed`);
  await waitFor(() => peer.requests.length > 0);
  const rounds = workersOf(program).filter((pid) =>
    readFileSync(`/proc/${pid}/cmdline`, 'utf8').includes('round-process'),
  );
  assert.equal(rounds.length, 1);
  pages['/feed'] = served(rss(['a']));
  process.kill(Number(/^PPid:\s+(\d+)/m.exec(readFileSync(`/proc/${rounds[0]}/status`, 'utf8'))[1]), 'SIGKILL');
  await waitFor(() => timelineTexts(context).length === 1);
});
