// The keys of JSON output follow from names in the source, so a rename there would break other people's scripts.
import assert from 'node:assert/strict';
import test from 'node:test';
import { folderOf } from '../operations/transfer/archives.js';
import { page } from '../operations/transfer/samples.js';
import { signIn } from '../support/owner.js';
import { runCommand } from '../support/program.js';
import { startSite } from '../support/site.js';

/** `released` gives the keys at each path. More may be added. */
function assertKeeps(json, released) {
  for (const [path, keys] of Object.entries(released)) {
    const object = path
      .split('.')
      .filter(Boolean)
      .reduce((parent, key) => parent[key], json);
    const lost = keys.split(' ').filter((key) => !Object.hasOwn(object, key));
    assert.deepEqual(lost, [], path);
  }
}

test('--json keeps the keys of 1.0.0', async (t) => {
  const { env } = await startSite(t);
  const json = async (...args) => JSON.parse((await runCommand([...args, '--json'], env)).stdout);
  const posts = folderOf(t, { 'good.md': page('date: 2024-03-05', 'Good'), 'bad.md': page('date: soon', 'Bad') });
  assertKeeps(await json('import', posts), {
    '': 'format dry_run imported skipped failed media warned imported_as skipped_as failures warnings notices',
    imported_as: 'public',
    'failures.0': 'file reason',
  });
  assert.deepEqual((await json('import', posts)).skipped_as, { already_imported: 1 });
  assertKeeps(await json('migrate', 'status'), {
    '': 'database state problems applied recognised pending audit',
    'applied.0': 'migration_name applied_at checksum duration_ms',
    'audit.0': 'at action migrations snapshot duration_ms lock_wait_ms retries version',
  });
  assertKeeps(await json('doctor'), { '': 'ok findings', 'findings.0': 'check status message' });
});

test("the dashboard's exports keep the keys of 1.0.0", async (t) => {
  const settings = { STARPUNK_PERF_MONITORING_ENABLED: 'true', STARPUNK_PERF_SLOW_QUERY_THRESHOLD: '0' };
  const owner = await signIn(await startSite(t, settings));
  const timing = 'kind name count average_ms p99_ms max_ms average_bytes average_memory_change';
  assertKeeps(JSON.parse(await owner.text('/admin/performance.json')), {
    '': 'since uptime_seconds requests statuses queries_per_second',
    'workers.0': 'pid uptime_seconds requests rss peak_rss',
    ...Object.fromEntries(['routes.0', 'operations.0', 'queries.0'].map((path) => [path, `${timing} total_ms`])),
    'slow_queries.0': 'time ms sql',
    cache: 'hits misses hit_rate',
    memory: 'rss peak_rss',
    'memory.samples.0': 'time rss',
    database: 'bytes wal_bytes connections',
    last_migration: 'at count duration_ms lock_wait_ms retries',
    'events.0': 'time kind name ms status bytes memory_change pid',
  });
  const csv = await owner.text('/admin/performance.csv');
  assert.ok(csv.replaceAll('"', '').startsWith(timing.replaceAll(' ', ',')), csv);
});
