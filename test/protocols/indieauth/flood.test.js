import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  BAD_TOKENS_IN_ALL,
  BAD_TOKENS_PER_CLIENT,
  OUTAGE_COUNTS_MS,
  REFUSAL_COUNTS_MS,
} from '../../../dist/protocols/indieauth/attempts.js';
import { holdClock, siteWithProvider } from './fixture.js';

/** One call for each token, good or bad. */
const KIND = { kind: 'indiekit' };

/** On a busy machine, a hundred calls at once can run into their time limit. A wave still straddles each cap. */
const WAVE = 30;

async function tally(count, attempt) {
  const totals = {};
  for (let first = 0; first < count; first += WAVE) {
    const wave = Array.from({ length: Math.min(WAVE, count - first) }, (_, n) => attempt(first + n));
    for (const status of await Promise.all(wave)) totals[status] = (totals[status] ?? 0) + 1;
  }
  return totals;
}

test('one address gets its share of bad tokens across all workers, then 429 with no call and no write', async (t) => {
  const pass = holdClock(t);
  const first = await siteWithProvider(t, KIND);
  const { provider, context } = first;
  const workers = [first, await first.another()];
  const totals = await tally(100, (n) => workers[n % 2].status(`bad-${n}`));
  assert.deepEqual(totals, { 401: BAD_TOKENS_PER_CLIENT, 429: 100 - BAD_TOKENS_PER_CLIENT });

  const timed = new Set();
  context.stopwatch.listener = (kind) => timed.add(kind);
  pass(15_000);
  await assert.rejects(first.verify('one-more'), { code: 'too_many_requests', retryAfterSeconds: 45 });
  assert.deepEqual([...timed], ['query', 'token']);
  assert.equal(provider.callsOf('verify').length, BAD_TOKENS_PER_CLIENT);

  assert.equal(await first.status(provider.issueToken(), '192.0.2.1'), 200);
  pass(REFUSAL_COUNTS_MS - 15_000);
  assert.equal(await first.status('one-more'), 401);
  assert.equal(context.db.get('SELECT count(*) AS n FROM token_attempts').n, 1);
});

test('one bad token sent again and again counts each time, and an IPv6 network is one address', async (t) => {
  holdClock(t);
  const { status } = await siteWithProvider(t, KIND);
  for (let n = 0; n < BAD_TOKENS_PER_CLIENT; n++) assert.equal(await status('bad', `2001:db8::${n}`), 401);
  assert.deepEqual([await status('bad', '2001:db8::ffff'), await status('bad', '2001:db8:1::1')], [429, 401]);
});

test('a flood from many addresses is capped too, and locks out no token that was verified before', async (t) => {
  const pass = holdClock(t);
  const { provider, status } = await siteWithProvider(t, KIND, { TOKEN_CACHE_TTL: '10' });
  const token = provider.issueToken();
  assert.equal(await status(token), 200);
  assert.deepEqual(await tally(150, (n) => status(`bad-${n}`, `192.0.2.${n}`)), {
    401: BAD_TOKENS_IN_ALL,
    429: 150 - BAD_TOKENS_IN_ALL,
  });
  assert.equal(await status(token), 200);
  pass(10_000);
  assert.equal(await status(token), 200, 'its cache entry has run out');
  pass(10_000);
  provider.revoke(token);
  assert.deepEqual([await status(token), await status(token)], [401, 429]);
});

test('many good tokens at once are no flood', async (t) => {
  const { provider, status } = await siteWithProvider(t, KIND);
  const count = BAD_TOKENS_PER_CLIENT + 10;
  assert.deepEqual(await tally(count, () => status(provider.issueToken())), { 200: count });
});

test('retries during an outage are capped, but are soon forgotten', async (t) => {
  const pass = holdClock(t);
  const { provider, status } = await siteWithProvider(t, KIND);
  const token = provider.issueToken();
  provider.fault = 502;
  for (let n = 0; n < BAD_TOKENS_IN_ALL; n++) assert.equal(await status(token), 503);
  assert.equal(await status(token), 429);
  provider.fault = undefined;
  pass(OUTAGE_COUNTS_MS);
  assert.equal(await status(token), 200);
});

test('the limit holds while the database takes no writes', async (t) => {
  holdClock(t);
  const { context, status } = await siteWithProvider(t, KIND);
  context.db.connection.exec('PRAGMA query_only = ON');
  assert.deepEqual(await tally(BAD_TOKENS_PER_CLIENT + 5, (n) => status(`bad-${n}`)), {
    401: BAD_TOKENS_PER_CLIENT,
    429: 5,
  });
});
