import assert from 'node:assert/strict';
import { test } from 'node:test';
import { claimJob } from '../../../dist/base/jobs/claims.js';
import { holdJobs, sendHeldJob } from '../../../dist/base/jobs/held.js';
import { enqueue, retryJob, retryJobsOf } from '../../../dist/base/jobs/store.js';
import { decide, keyOfAll, listDecisions, loadRules } from '../../../dist/operations/backups/careful/decisions.js';
import { openSite } from '../../support/site.js';

const describe = (_context, { to }) => ({ what: 'Letter to', url: to });
const TABLE = {
  tell: { afterRestore: 'hold', describe },
  persist: { afterRestore: 'hold', holdsFailed: true, describe },
  poll: { afterRestore: 'pause', describe },
  read: { afterRestore: 'run', describe },
};

async function openQueue(t) {
  const { context } = await openSite(t);
  const { db } = context;
  return {
    context,
    db,
    add: (kind, key, more) => db.write(() => enqueue(db, { kind, key, peer: 'peer', payload: { to: key }, ...more })),
    hold: () => db.write(() => holdJobs(db, TABLE, 'restored')),
    states: () => db.all('SELECT key, state FROM jobs ORDER BY id').map(({ key, state }) => `${key} ${state}`),
  };
}

test('a kind of job is held by declaring it', async (t) => {
  const { db, add, hold, states } = await openQueue(t);
  await add('tell', 'a');
  await add('persist', 'b');
  await db.write(() => db.run("UPDATE jobs SET state = 'failed', due_at = NULL"));
  await add('tell', 'running');
  await db.write(() => claimJob(db, 'tell'));
  for (const kind of Object.keys(TABLE)) await add(kind, kind, { delayMs: 60_000 });
  await hold();
  assert.deepEqual(states(), [
    'a failed',
    'b held',
    'running held',
    'tell held',
    'persist held',
    'poll waiting',
    'read waiting',
  ]);
});

test('only the owner, or news, ends a hold', async (t) => {
  const { db, add, hold, states } = await openQueue(t);
  await add('tell', 'a');
  await hold();
  await add('tell', 'a');
  await db.write(() => retryJobsOf(db, 'tell', 'peer'));
  assert.equal(await db.write(() => retryJob(db, 1)), false);
  assert.equal(await db.write(() => claimJob(db, 'tell')), undefined);
  await add('tell', 'a', { isNews: true });
  assert.deepEqual(states(), ['a waiting']);
});

test('a series keeps its order through a hold', async (t) => {
  const { db, add, hold, states } = await openQueue(t);
  await add('tell', 'pin', { series: 'note' });
  await hold();
  await add('tell', 'unpin', { series: 'note' });
  await add('tell', 'delete', { series: 'note' });
  await add('tell', 'other', { series: 'other note' });
  assert.deepEqual(states(), ['pin held', 'unpin held', 'delete held', 'other waiting']);
  await db.write(() => sendHeldJob(db, 2));
  assert.deepEqual(states(), ['pin waiting', 'unpin waiting', 'delete held', 'other waiting']);
});

test('"all" is what the owner saw', async (t) => {
  const { context, add, hold, states } = await openQueue(t);
  const rules = await loadRules(TABLE);
  await add('tell', 'a');
  await hold();
  const seen = listDecisions(context, rules);
  assert.equal(seen[0].action, 'Letter to a');
  await add('tell', 'b');
  await hold();
  assert.equal(await decide(context, rules, keyOfAll(seen), 'send'), 0);
  assert.equal(await decide(context, rules, seen[0].key, 'drop'), 1);
  assert.deepEqual(states(), ['a skipped', 'b held']);
});
