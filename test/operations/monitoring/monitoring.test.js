import assert from 'node:assert/strict';
import test from 'node:test';
import { load } from 'cheerio';
import { toCsv } from '../../../dist/base/csv.js';
import {
  MAX_SERIES,
  MEMORY_SPAN_MS,
  MEMORY_STEP_MS,
  Measurements,
} from '../../../dist/operations/monitoring/measurements.js';
import { addDuration, emptySeries, mergeSeries, percentile } from '../../../dist/operations/monitoring/series.js';
import { DASHBOARD_LOOKS_PER_MINUTE } from '../../../dist/pages/admin/performance/routes.js';
import { rawRequest } from '../../support/net.js';
import { signIn } from '../../support/owner.js';
import { startProgram } from '../../support/program.js';
import { startSite } from '../../support/site.js';

const ON = { STARPUNK_PERF_MONITORING_ENABLED: 'true' };
const reportFor = async (owner) => (await owner.get('/admin/performance.json')).json();

test('the dashboard merges all workers, and a sign-out clears them all', async (t) => {
  const program = await startProgram(t, { ...ON, WORKERS: '3' });
  const [owner, other] = [await signIn(program), await signIn(program)];
  let size;
  for (let count = 0; count < 30; count++) size = (await rawRequest(`${program.url}/tags`)).bytes.length;
  await rawRequest(`${program.url}/nothing`);

  const report = await reportFor(owner);
  const tags = report.routes.find(({ name }) => name === 'GET /tags');
  assert.deepEqual([tags.count, tags.average_bytes, report.statuses[404]], [30, size, 1]);
  assert.deepEqual(report.cache, { hits: 27, misses: 3, hit_rate: 0.9 });
  assert.deepEqual(
    report.workers.map(({ requests }) => requests > 0),
    [true, true, true],
  );
  assert.equal(report.database.connections, 3);
  assert.ok(report.last_migration.count > 1 && report.memory.peak_rss >= report.memory.rss);
  const $ = load(await owner.text('/admin/performance'));
  assert.match($('svg polyline').attr('points'), /^([\d.]+,[\d.]+ )+900.0,[\d.]+$/);
  assert.equal($('td:contains("GET /tags")').next().text(), '30');
  assert.match(await owner.text('/admin/performance.csv'), /^"request","GET \/tags",30,/m);

  await other.post('/auth/logout');
  const cleared = await reportFor(owner);
  assert.deepEqual([cleared.workers.length, cleared.cache.hits, cleared.statuses[404]], [3, 0, undefined]);
});

test('it times queries and operations, and keeps none of their values', async (t) => {
  const site = await startSite(t, {
    ...ON,
    STARPUNK_PERF_SLOW_QUERY_THRESHOLD: '0',
    STARPUNK_PERF_MEMORY_TRACKING: 'true',
  });
  const owner = await signIn(site);
  await site.publish('confidential #confidential');
  for (const route of ['/notes/confidential-confidential', '/search?q=confidential', '/feed.xml', '/confidential'])
    await site.text(route);

  const report = await reportFor(owner);
  assert.deepEqual(report.operations.map(({ name }) => name).sort(), [
    'feed: rss',
    'note: create',
    'search: public',
    'transaction: write',
  ]);
  assert.ok(report.queries.some(({ name }) => name.startsWith('INSERT INTO notes')));
  const logged = site.logs.filter(({ event }) => event === 'slow_query');
  assert.ok(logged.length > 0 && report.slow_queries.length > 0);
  assert.doesNotMatch(JSON.stringify([report, logged]), /confidential/);
  assert.ok(!JSON.stringify(report).includes(owner.cookies.get('starpunk_session')));
});

test('it is off by default, for the owner only, and rate limited', async (t) => {
  const site = await startSite(t);
  const owner = await signIn(site);
  assert.equal(site.context.stopwatch.listener, undefined);
  assert.equal((await site.request('/admin/performance')).status, 303);
  for (let count = 0; count < DASHBOARD_LOOKS_PER_MINUTE; count++)
    assert.match(await owner.text('/admin/performance'), /Monitoring is off/);
  assert.equal((await owner.get('/admin/performance')).status, 429);

  const hidden = await startSite(t, {
    ...ON,
    STARPUNK_PERF_DASHBOARD_ENABLED: 'false',
    STARPUNK_PERF_LOG_QUERIES: 'true',
  });
  assert.equal((await (await signIn(hidden)).get('/admin/performance')).status, 404);
  assert.ok(hidden.logs.some(({ event }) => event === 'query'));
});

test('measurements are bounded, and sampling leaves the totals exact', () => {
  const all = new Measurements(3, 1);
  const none = new Measurements(3, 0);
  for (let count = 1; count <= 1000; count++) {
    for (const measurements of [all, none]) measurements.add('query', `SELECT ${count}`, count);
    all.tick(count * MEMORY_STEP_MS);
  }
  assert.deepEqual([all.read().events.map(({ ms }) => ms), none.read().events], [[998, 999, 1000], []]);
  assert.deepEqual([none.read().series.length, none.read().series.at(-1).count], [MAX_SERIES + 1, 1000 - MAX_SERIES]);
  assert.equal(all.read().memory.length, MEMORY_SPAN_MS / MEMORY_STEP_MS + 1);
});

test('p99 is over the requests of all workers, within 10%', () => {
  const [quick, slow] = [emptySeries('request', 'a'), emptySeries('request', 'a')];
  for (let ms = 1; ms <= 1000; ms++) addDuration(ms <= 500 ? quick : slow, ms);
  addDuration(slow, 50_000);
  const p99 = percentile(mergeSeries([quick, slow])[0], 0.99);
  assert.ok(p99 >= 990 && p99 <= 1090, String(p99));
});

test('CSV cells stay text in a spreadsheet', () => {
  assert.equal(
    toCsv([['=1+1', ' +1', '-1', '@a', '\tb', 'a "b",\nc', -1]]),
    `"'=1+1","' +1","'-1","'@a","'\tb","a ""b"",\nc",-1\r\n`,
  );
});
