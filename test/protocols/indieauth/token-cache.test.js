import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { connect } from '../../../dist/base/db/open.js';
import { ATTEMPT_LEASE_MS } from '../../../dist/protocols/indieauth/attempts.js';
import { MAX_VERIFIED_TOKENS, readGrant, storeGrant } from '../../../dist/protocols/indieauth/token-store.js';
import { defer } from '../../support/cleanup.js';
import { waitFor } from '../../support/wait.js';
import { holdAnswers, holdClock, siteWithProvider } from './fixture.js';

test('a revoked token works for TOKEN_CACHE_TTL in every worker, and no longer', async (t) => {
  const pass = holdClock(t);
  const { provider, status, another } = await siteWithProvider(t);
  const second = await another();
  const token = provider.issueToken();
  assert.equal(await status(token), 200);
  provider.revoke(token);
  pass(299_999);
  assert.deepEqual([await status(token), await second.status(token), provider.callsOf('verify').length], [200, 200, 1]);
  pass(1);
  assert.deepEqual([await status(token), await second.status(token)], [401, 401]);
});

test('an entry is not used past exp, in an outage, or after the clock is set back', async (t) => {
  const pass = holdClock(t);
  const { provider, status } = await siteWithProvider(t);
  const [brief, lasting] = [provider.issueToken({ exp: Date.now() / 1000 + 10 }), provider.issueToken()];
  assert.equal(await status(brief), 200);
  pass(10_001);
  assert.deepEqual([await status(brief), await status(lasting)], [401, 200]);
  provider.fault = 502;
  assert.equal(await status(lasting), 200);
  pass(-1000);
  assert.equal(await status(lasting), 503);
  pass(301_000);
  assert.equal(await status(lasting), 503);
});

test('TOKEN_CACHE_TTL=0 asks every time', async (t) => {
  const { provider, status } = await siteWithProvider(t, {}, { TOKEN_CACHE_TTL: '0' });
  const token = provider.issueToken();
  assert.deepEqual([await status(token), await status(token), provider.callsOf('verify').length], [200, 200, 2]);
  provider.revoke(token);
  assert.equal(await status(token), 401);
});

test('an entry does not outlive a change of the settings', async (t) => {
  const pass = holdClock(t);
  const { provider, status, another } = await siteWithProvider(t);
  const changes = [
    [{ ADMIN_ME: `${provider.me}?someone-else` }, 401],
    [{ INDIEAUTH_TOKEN_URL: provider.tokenUrl }, 401],
    [{ INDIEAUTH_INTROSPECTION_SECRET: 'new' }, 503],
    [{ TOKEN_CACHE_TTL: '1' }, 401],
  ];
  for (const [change, expected] of changes) {
    const token = provider.issueToken();
    assert.equal(await status(token), 200);
    provider.revoke(token);
    pass(1000);
    assert.equal(await (await another(change)).status(token), expected, JSON.stringify(change));
  }
});

test('concurrent requests in several workers share one call and its outcome', async (t) => {
  holdClock(t);
  const first = await siteWithProvider(t, { kind: 'indiekit' });
  const { provider } = first;
  const workers = [first, await first.another(), await first.another()];
  for (const [token, expected] of [
    [provider.issueToken(), 200],
    ['bad', 401],
  ]) {
    provider.calls.length = 0;
    const release = holdAnswers(provider);
    const statuses = Promise.all(workers.flatMap(({ status }) => Array.from({ length: 10 }, () => status(token))));
    await waitFor(() => provider.callsOf('verify').length > 0);
    release();
    assert.deepEqual(await statuses, Array(30).fill(expected));
    assert.equal(provider.callsOf('verify').length, 1);
  }
});

test('a worker that never finishes asking holds the others up only for its lease', async (t) => {
  const pass = holdClock(t);
  const { provider, status, another } = await siteWithProvider(t);
  const second = await another();
  const token = provider.issueToken();
  const release = holdAnswers(provider);
  const stuck = status(token);
  await waitFor(() => provider.callsOf('verify').length > 0);
  provider.fault = undefined;
  const waiting = second.status(token);
  pass(ATTEMPT_LEASE_MS);
  assert.deepEqual([await waiting, provider.callsOf('verify').length], [200, 2]);
  release();
  await stuck;
});

test('the database holds no token, and a bounded number of hashes', async (t) => {
  const { provider, context, status } = await siteWithProvider(t);
  const { db } = context;
  const grant = { me: provider.me, scopes: [] };
  await db.write(() => {
    for (let n = 0; n < MAX_VERIFIED_TOKENS; n++) storeGrant(db, `old-${n}`, { ...grant, verifiedAt: n });
  });
  const tokens = [provider.issueToken(), 'a-token-never-issued'];
  assert.deepEqual([await status(tokens[0]), await status(tokens[1])], [200, 401]);
  assert.equal(db.get('SELECT count(*) AS n FROM verified_tokens').n, MAX_VERIFIED_TOKENS);
  assert.deepEqual([readGrant(db, 'old-0'), readGrant(db, 'old-1').verifiedAt], [undefined, 1]);
  for (const token of tokens) assert.ok(!db.connection.serialize().includes(token));
});

test('tokens are verified while the database is locked or takes no writes', async (t) => {
  const { provider, context, status } = await siteWithProvider(t);
  const other = connect(context.config.DATABASE_PATH).exec('BEGIN IMMEDIATE');
  defer(t, () => other.close());
  assert.deepEqual([await status(provider.issueToken()), await status('bad')], [200, 401]);
  other.exec('ROLLBACK');
  context.db.connection.exec('PRAGMA query_only = ON');
  assert.deepEqual([await status(provider.issueToken()), await status('bad')], [200, 401]);
  assert.equal(provider.callsOf('profile').length, 1);
});

test('a cached token costs one query and loads no HTTP client or HTML parser', async (t) => {
  const { provider, context, verify } = await siteWithProvider(t);
  const token = provider.issueToken();
  await verify(token);
  const dist = (path) => JSON.stringify(new URL(`../../../dist/${path}.js`, import.meta.url));
  const hook = `export function resolve(name, context, next) {
    if (/^(undici|cheerio)/.test(name)) throw new Error(name + ' was loaded');
    return next(name, context);
  }`;
  const script = `
    (await import('node:module')).register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hook)}`)});
    const config = (await import(${dist('base/config/config')})).parseConfig(process.env);
    const context = await (await import(${dist('base/context')})).openContext(config, { info() {}, debug() {} });
    context.stopwatch.listener = (kind) => console.log(kind);
    await (await import(${dist('protocols/indieauth/verify')})).verifyToken(context, ${JSON.stringify(token)}, '::1');`;
  const env = { DATA_DIR: context.config.DATA_DIR, ADMIN_ME: provider.me, DEV_MODE: 'true' };
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script], { env });
  assert.equal(stdout, 'query\ntoken\n');
});
