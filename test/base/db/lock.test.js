import assert from 'node:assert/strict';
import { test } from 'node:test';
import Database from 'better-sqlite3';
import { logCompletion, MANY_RETRIES, SLOW_MS } from '../../../dist/base/db/migrate/boot.js';
import { LOCK_LIMITS, MigrationLock } from '../../../dist/base/db/migrate/lock.js';
import { defer } from '../../support/cleanup.js';
import { POSTS, workspace } from './support.js';

async function lockedSite(t, limits, onLine = () => {}) {
  const site = workspace(t);
  await site.boot();
  const holder = new Database(site.config.DATABASE_PATH).exec('BEGIN IMMEDIATE');
  defer(t, () => holder.close());
  const lines = [];
  const notify = (level, facts) => onLine(lines.push({ level, ...facts }), holder);
  return {
    lines,
    lock: new MigrationLock(site.config.DATABASE_PATH, notify, undefined, { ...LOCK_LIMITS, ...limits }),
  };
}

test('the wait ends after ten tries, ever louder and further apart, and says what to do', async (t) => {
  const { lock, lines } = await lockedSite(t, { tryMs: 2, firstBackOffMs: 1 });
  await assert.rejects(
    lock.hold(assert.fail),
    /stayed locked .*10 tries.*\n.*long migration.*\n.*sqlite3.*\n.*network file/,
  );
  assert.equal(lines.map(({ level }) => level).join(' '), 'debug debug debug info info info info warn warn warn');
  for (const [index, { delay_ms }] of lines.entries())
    assert.ok(delay_ms >= 2 ** index && delay_ms <= 2 ** index * 1.5 + 0.5);
  assert.ok(
    lines.some(({ delay_ms }, index) => delay_ms !== 2 ** index),
    'there is jitter',
  );
});

test('the total limit cuts a try short', async (t) => {
  const { lock } = await lockedSite(t, { tryMs: 3_600_000, totalMs: 20 });
  await assert.rejects(lock.hold(assert.fail), /stayed locked .*\(1 try\)/);
});

test('a later try gets the lock, and the retries are counted', async (t) => {
  const { lock } = await lockedSite(
    t,
    { tryMs: 2, firstBackOffMs: 1 },
    (count, holder) => count === 3 && holder.close(),
  );
  assert.equal(await lock.hold((connection) => connection.inTransaction), true);
  assert.equal(lock.waited.retries, 3);
  assert.ok(lock.waited.lock_wait_ms > 0);
});

test('a start that waits announces it, and then finds the work done by another', async (t) => {
  const site = workspace(t, POSTS);
  await site.boot();
  site.write({ '002_more.sql': 'CREATE TABLE more (id)' });
  const holder = new Database(site.config.DATABASE_PATH).exec('BEGIN IMMEDIATE');
  defer(t, () => holder.close());
  const waiting = [];
  await new Promise((resolve) => waiting.push(site.boot(resolve), site.boot(resolve)));
  holder.close();
  assert.deepEqual((await Promise.all(waiting)).map(({ outcome }) => outcome).sort(), [
    'applied',
    'applied_by_another',
  ]);
  assert.ok(site.logs.at(-1).lock_wait_ms > 0);
});

test('a slow or much retried run ends in a warning', (t) => {
  const { log, logs } = workspace(t);
  for (const [retries, ms] of [
    [MANY_RETRIES, SLOW_MS],
    [MANY_RETRIES + 1, 1],
    [0, SLOW_MS + 1],
  ]) {
    logCompletion(log, { outcome: 'applied', migrations: [] }, { retries, lock_wait_ms: 0 }, ms);
  }
  assert.deepEqual(
    logs.map(({ level }) => log.levels.labels[level]),
    ['info', 'warn', 'warn'],
  );
});
