import assert from 'node:assert/strict';
import { test } from 'node:test';
import { attemptJob, MAX_DELAY_MS } from '../../../dist/base/jobs/attempt.js';
import { claimJob, endAttempt, KEPT_JOBS, renewLease } from '../../../dist/base/jobs/claims.js';
import { PeerUnavailable, TryLater } from '../../../dist/base/jobs/job.js';
import { SLOTS_PER_KIND, startJobRunner } from '../../../dist/base/jobs/runner.js';
import { enqueue, findJob, retryJob } from '../../../dist/base/jobs/store.js';
import { JOBS } from '../../../dist/program/jobs.js';
import { defer } from '../../support/cleanup.js';
import { tempFolder } from '../../support/folders.js';
import { hang, jobsOf, settled, skipPauses } from '../../support/peer.js';
import { openSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

const SEND = 'send-webmention';
const VERIFY = 'verify-webmention';
const DONE = { state: 'done', result: 'Done.' };

const handlersOf = (handler) =>
  Object.fromEntries([SEND, VERIFY].map((kind) => [kind, { ...JOBS[kind], load: async () => handler }]));

async function openQueue(t, env) {
  const site = await openSite(t, env);
  const { context } = site;
  const { db } = context;
  const claim = (kind = SEND) => db.write(() => claimJob(db, kind));
  return {
    ...site,
    db,
    claim,
    add: (key, { kind = SEND, peer = key, series } = {}) =>
      db.write(() => enqueue(db, { kind, key, peer, series, payload: { key } })),
    attempt: async (handler) => attemptJob(context, handlersOf(handler), await claim(), new AbortController().signal),
    lapse: () => db.write(() => db.run("UPDATE jobs SET due_at = 0 WHERE state = 'running'")),
    run(handler) {
      const stop = startJobRunner(context, handlersOf(handler));
      defer(t, stop);
      return stop;
    },
  };
}

test('a job shares the fate of its transaction', async (t) => {
  const queue = await openQueue(t);
  const failing = queue.db.write(() => {
    enqueue(queue.db, { kind: SEND, key: 'a', peer: 'a', payload: {} });
    throw new Error('Undone');
  });
  await assert.rejects(failing, /Undone/);
  assert.deepEqual(jobsOf(queue), []);
});

test('two workers run each job once, and each peer has one at a time', async (t) => {
  const env = { DATA_DIR: tempFolder(t) };
  const workers = [await openQueue(t, env), await openQueue(t, env)];
  const keys = Array.from({ length: 60 }, (_, n) => `${n % 10}:${n}`);
  await Promise.all(keys.map((key) => workers[0].add(key, { peer: key[0] })));
  const [ran, overlaps, busy] = [[], [], new Set()];
  for (const worker of workers) {
    worker.run(async (_context, { key }) => {
      if (busy.has(key[0])) overlaps.push(key);
      busy.add(key[0]);
      // Only both workers together can have this many under way.
      ran.push(key);
      await waitFor(() => ran.length > SLOTS_PER_KIND);
      busy.delete(key[0]);
      return DONE;
    });
  }
  await settled(workers[0]);
  assert.deepEqual(ran.sort(), keys.sort());
  assert.deepEqual(overlaps, []);
});

test('neither a slow peer nor a flood of another kind holds a job up', async (t) => {
  const queue = await openQueue(t);
  for (let n = 0; n < SLOTS_PER_KIND * 2; n++) {
    await Promise.all([queue.add(`slow ${n}`, { peer: 'slow' }), queue.add(`flood ${n}`, { kind: VERIFY })]);
  }
  await queue.add('quick');
  const started = [];
  queue.run((_context, { key }) => {
    started.push(key.split(' ')[0]);
    return key === 'quick' ? DONE : hang();
  });
  await waitFor(() => jobsOf(queue).some(({ state }) => state === 'done'));
  assert.deepEqual(started.sort(), [...Array(SLOTS_PER_KIND).fill('flood'), 'quick', 'slow']);
});

test('a running job renews its lease, and a stop leaves it due with the try not counted', async (t) => {
  const queue = await openQueue(t);
  await queue.add('a');
  let given;
  const stop = queue.run((_context, _payload, signal) => {
    given = signal;
    return hang();
  });
  await waitFor(() => given);
  const [{ dueAt }] = jobsOf(queue);
  await waitFor(() => jobsOf(queue)[0].dueAt > dueAt);
  assert.equal(jobsOf(queue)[0].attempts, 1);

  await stop();
  assert.ok(given.aborted);
  const [job] = jobsOf(queue);
  assert.deepEqual([job.state, job.attempts], ['waiting', 0]);
  assert.ok(job.dueAt <= Date.now());
});

test('a lapsed lease frees the job, and its old holder has no more say', async (t) => {
  const queue = await openQueue(t);
  const { db } = queue;
  await queue.add('a');
  const first = await queue.claim();
  assert.equal(await db.write(() => retryJob(db, first.id)), false);
  await queue.lapse();
  const second = await queue.claim();
  assert.equal(second.attempts, 2);
  await queue.lapse();
  await db.write(() => {
    renewLease(db, first);
    endAttempt(db, first, DONE);
  });
  assert.deepEqual(
    jobsOf(queue).map(({ state, dueAt }) => [state, dueAt]),
    [['running', 0]],
  );
});

test('a job that keeps killing its worker is given up', async (t) => {
  const queue = await openQueue(t);
  await queue.add('a');
  for (let n = 0; n < JOBS[SEND].retryDelaysMs.length + 2; n++) await queue.claim().then(queue.lapse);
  await queue.attempt(() => DONE);
  const [{ state, result }] = jobsOf(queue);
  assert.equal(state, 'failed');
  assert.match(result, /server stopped/);
});

test('a job that is asked for while it runs is run again', async (t) => {
  const queue = await openQueue(t);
  await queue.add('a');
  await queue.attempt(async () => {
    await queue.add('a');
    return DONE;
  });
  assert.equal(jobsOf(queue)[0].state, 'waiting');
  await queue.attempt(() => DONE);
  assert.equal(jobsOf(queue)[0].state, 'done');
});

test('failures back off, end, and can be retried by hand', async (t) => {
  const queue = await openQueue(t);
  await queue.add('a');
  const pauseAfter = async (error) => {
    const start = Date.now();
    await queue.attempt(() => Promise.reject(error));
    const [{ dueAt }] = jobsOf(queue);
    await skipPauses(queue);
    return { atLeast: dueAt - Date.now(), atMost: dueAt - start };
  };
  for (const expected of JOBS[SEND].retryDelaysMs) {
    const { atLeast, atMost } = await pauseAfter(new TryLater('Busy.'));
    assert.ok(atLeast <= expected && expected <= atMost);
  }
  await pauseAfter(new Error('A secret cause'));
  const [job] = jobsOf(queue);
  assert.equal(job.state, 'failed');
  assert.doesNotMatch(job.result, /secret/);
  assert.ok(queue.logs.some(({ err }) => err?.message === 'A secret cause'));

  assert.ok(await queue.db.write(() => retryJob(queue.db, job.id)));
  const { atLeast, atMost } = await pauseAfter(new TryLater('Never.', Number.POSITIVE_INFINITY));
  assert.ok(atLeast <= MAX_DELAY_MS && MAX_DELAY_MS <= atMost);
});

test('finished jobs are pruned, each kind and outcome by itself', async (t) => {
  const queue = await openQueue(t);
  const { db } = queue;
  await db.write(() => {
    const finish = (kind, key, state) => {
      enqueue(db, { kind, key, peer: key, payload: { key } });
      endAttempt(db, claimJob(db, kind), { state, result: '' });
    };
    finish(SEND, 'failed', 'failed');
    finish(VERIFY, 'other', 'done');
    for (let n = 0; n <= KEPT_JOBS; n++) finish(SEND, `${n}`, 'done');
  });
  const keys = jobsOf(queue).map(({ payload }) => payload.key);
  assert.equal(keys.length, KEPT_JOBS + 2);
  assert.deepEqual(keys.slice(0, 3), ['failed', 'other', '1']);
});

test('an idle queue makes one indexed read a round, and no write', async (t) => {
  const queue = await openQueue(t);
  const { db } = queue;
  await db.write(() => enqueue(db, { kind: SEND, key: 'a', peer: 'a', payload: {}, delayMs: 3_600_000 }));
  const spies = ['get', 'all', 'write'].map((name) => t.mock.method(db, name).mock);
  await queue.run(() => DONE)();
  assert.deepEqual(
    spies.map((spy) => spy.callCount()),
    [1, 0, 0],
  );
  const [sql, now] = spies[0].calls[0].arguments;
  assert.match(db.get(`EXPLAIN QUERY PLAN ${sql}`, now).detail, /^SEARCH jobs USING COVERING INDEX jobs_due/);
});

test('a series runs in order, also across a retry, and holds up no other job', async (t) => {
  const queue = await openQueue(t);
  for (const key of ['first', 'second']) await queue.add(key, { series: 'one' });
  await queue.add('other');
  const ran = [];
  const note = (_context, { key }) => ran.push(key) && DONE;
  await queue.attempt(() => Promise.reject(new TryLater('Busy.')));
  await queue.attempt(note);
  assert.equal(await queue.claim(), undefined);
  await skipPauses(queue);
  await queue.attempt(note);
  await queue.attempt(note);
  assert.deepEqual(ran, ['other', 'first', 'second']);
});

test("an unavailable peer's other jobs wait with it, and lose no try", async (t) => {
  const queue = await openQueue(t);
  for (const key of ['a1', 'a2', 'b1']) await queue.add(key, { peer: key[0] });
  const start = Date.now();
  await queue.attempt(() => Promise.reject(new PeerUnavailable('Down.', 3_600_000)));
  const states = jobsOf(queue).map(({ payload, attempts, dueAt }) => [
    payload.key,
    attempts,
    dueAt >= start + 3_600_000,
  ]);
  assert.deepEqual(states.sort(), [
    ['a1', 1, true],
    ['a2', 0, true],
    ['b1', 0, false],
  ]);
});

test('a kind has the slots that it asks for, and none while it is switched off', async (t) => {
  const queue = await openQueue(t);
  for (let n = 0; n < 25; n++) await Promise.all([queue.add(`${n}`), queue.add(`${n}`, { kind: VERIFY })]);
  const table = handlersOf(hang);
  Object.assign(table[SEND], { slots: 20, perSecond: 1000 });
  table[VERIFY].isEnabled = () => false;
  defer(t, startJobRunner(queue.context, table));
  const running = () => jobsOf(queue).filter(({ state }) => state === 'running');
  await waitFor(() => running().length >= 20);
  assert.deepEqual(
    running().map(({ kind }) => kind),
    Array(20).fill(SEND),
  );
});

test('a job that polls waits for the time that it names, with all its tries ahead of it', async (t) => {
  const queue = await openQueue(t);
  await queue.add('a');
  const againAt = Date.now() + 60_000;
  await queue.attempt(() => ({ ...DONE, againAt }));
  const { state, dueAt, attempts, result } = findJob(queue.db, SEND, 'a');
  assert.deepEqual([state, dueAt, attempts, result], ['waiting', againAt, 0, 'Done.']);
});

test('a job that is asked for with a delay while it runs keeps that delay', async (t) => {
  const queue = await openQueue(t);
  await queue.add('a');
  const start = Date.now();
  await queue.attempt(async () => {
    await queue.db.write(() => enqueue(queue.db, { kind: SEND, key: 'a', peer: 'a', payload: {}, delayMs: 60_000 }));
    return DONE;
  });
  assert.ok(findJob(queue.db, SEND, 'a').dueAt >= start + 60_000);
});
