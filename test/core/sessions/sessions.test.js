import assert from 'node:assert/strict';
import { test } from 'node:test';
import Sqlite from 'better-sqlite3';
import { startSessionCleanup } from '../../../dist/core/sessions/cleanup.js';
import { EXTEND_INTERVAL_MS, MAX_USER_AGENT_LENGTH } from '../../../dist/core/sessions/session.js';
import { monitoringEpoch } from '../../../dist/operations/monitoring/epoch.js';
import { defer } from '../../support/cleanup.js';
import { textOf } from '../../support/forms.js';
import { rawRequest } from '../../support/net.js';
import { signIn, signInLink, visitor } from '../../support/owner.js';
import { startProgram } from '../../support/program.js';
import { openSite, startSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

const stored = ({ context }) => context.db.get('SELECT * FROM sessions ORDER BY id DESC');

function idleFor({ context: { db } }, ms) {
  return db.write(() => db.run('UPDATE sessions SET seen_at = seen_at - :ms, expires_at = expires_at - :ms', { ms }));
}

test('the cookie follows BASE_URL and "remember me", and only its hash is stored', async (t) => {
  const rows = [
    [{}, undefined, '; Path=/; HttpOnly; SameSite=Lax', 86_400],
    [
      { BASE_URL: 'https://example.com/blog/' },
      'on',
      '; Max-Age=2592000; Path=/blog; HttpOnly; Secure; SameSite=Lax',
      2_592_000,
    ],
  ];
  for (const [settings, remember, attributes, seconds] of rows) {
    const site = await startSite(t, settings);
    const token = new URL(await signInLink(site)).searchParams.get('token');
    const response = await visitor(site).post('/auth/login', { token, remember });
    const [, value, rest] = /^starpunk_session=([\w-]{43})(.*)/.exec(response.headers.get('set-cookie'));
    assert.equal(rest, attributes);
    assert.ok(!JSON.stringify(stored(site)).includes(value));
    assert.equal(stored(site).expires_at - stored(site).seen_at, seconds * 1000);
  }
});

test('activity extends a session by its own lifetime, with few writes; idleness ends it', async (t) => {
  const site = await startSite(t, { SESSION_TIMEOUT: '1200' });
  for (const [remember, lifetime, interval] of [
    [undefined, 1_200_000, 120_000],
    ['on', 2_592_000_000, EXTEND_INTERVAL_MS],
  ]) {
    const owner = await signIn(site, { remember });
    await idleFor(site, interval / 4);
    const before = stored(site);
    assert.deepEqual((await owner.get('/admin/notes')).headers.getSetCookie(), []);
    assert.deepEqual(stored(site), before);

    await idleFor(site, interval);
    const start = Date.now();
    const response = await owner.get('/admin/notes');
    assert.ok(stored(site).seen_at >= start);
    assert.equal(stored(site).expires_at, stored(site).seen_at + lifetime);
    assert.equal(/Max-Age=2592000/.test(response.headers.get('set-cookie')), remember === 'on');

    await idleFor(site, lifetime);
    assert.equal((await owner.get('/admin/notes')).status, 303);
    assert.equal(owner.cookies.size, 0);
  }
});

test('a cookie that names no session is cleared', async (t) => {
  const site = await startSite(t);
  for (const value of ['nonsense', '', '%E0%A4%A', '"', 'a'.repeat(4000)]) {
    for (const route of ['/admin', '/auth/login']) {
      const response = await site.request(route, { headers: { cookie: `starpunk_session=${value}` } });
      assert.match(response.headers.get('set-cookie'), /^starpunk_session=; Max-Age=0/, value);
    }
  }
});

test('the list of sessions names each browser, as text', async (t) => {
  const site = await startSite(t);
  const phone = 'Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) AppleWebKit/605.1.15 Version/18.0 Safari/604.1';
  const odd = '<b>'.repeat(MAX_USER_AGENT_LENGTH);
  for (const userAgent of [phone, odd]) {
    const token = new URL(await signInLink(site)).searchParams.get('token');
    await visitor(site).post('/auth/login', { token }, { headers: { 'user-agent': userAgent } });
  }
  const page = await (await signIn(site)).text('/admin/sessions');
  assert.equal(textOf(page, '.rows li:nth-child(2) strong'), odd.slice(0, MAX_USER_AGENT_LENGTH));
  assert.equal(textOf(page, '.rows li:nth-child(3) strong'), 'Safari on iPhone');
});

test('admin pages can be read while the database is locked', async (t) => {
  const site = await startSite(t);
  const owner = await signIn(site);
  const { id, slug } = await site.publish({ content: 'Draft', 'post-status': 'draft' });
  await idleFor(site, EXTEND_INTERVAL_MS);
  const other = new Sqlite(site.context.config.DATABASE_PATH).exec('BEGIN IMMEDIATE');
  defer(t, () => other.close());
  for (const route of ['/admin', `/admin/notes/${id}`, '/admin/media', '/admin/sessions', `/notes/${slug}`]) {
    assert.equal((await owner.get(route)).status, 200, route);
  }
});

test('signing out needs the CSRF token, ends that session alone and drops the measurements', async (t) => {
  const site = await startSite(t);
  const [owner, phone] = [await signIn(site), await signIn(site)];
  const headers = { cookie: owner.cookie() };
  const epoch = monitoringEpoch(site.context.db);
  assert.equal((await owner.get('/auth/logout')).status, 200);
  assert.equal((await owner.post('/auth/logout', { _csrf: phone.csrf })).status, 403);
  assert.equal((await owner.get('/admin')).status, 200);

  const page = await owner.follow(await owner.post('/auth/logout'));
  assert.equal(textOf(await page.text(), '.notice'), 'You are signed out.');
  assert.equal((await site.request('/admin', { headers })).status, 303);
  assert.equal((await phone.get('/admin')).status, 200);
  assert.equal(monitoringEpoch(site.context.db), epoch + 1);

  const link = await signInLink(site);
  await phone.post('/admin/sessions/end');
  assert.equal(monitoringEpoch(site.context.db), epoch + 2);
  assert.equal((await fetch(link)).status, 403);
});

test('ending one session, or all, holds at once in every worker', async (t) => {
  const program = await startProgram(t, { WORKERS: '2' });
  const site = { ...program, ...(await openSite(t, program.env)) };
  const clients = [await signIn(site), await signIn(site), await signIn(site)];
  const cookies = clients.map((client) => client.cookie());
  const statuses = async () => {
    const seen = cookies.map(() => new Set());
    for (const [n, cookie] of cookies.entries()) {
      for (let turn = 0; turn < 4; turn++) {
        seen[n].add((await rawRequest(`${site.url}/admin/sessions`, { headers: { cookie } })).status);
      }
    }
    return seen.map((set) => [...set].join());
  };
  assert.deepEqual(await statuses(), ['200', '200', '200']);
  await clients[0].post('/admin/sessions/2/end');
  assert.deepEqual(await statuses(), ['200', '303', '200']);
  await clients[0].post('/admin/sessions/end');
  assert.deepEqual(await statuses(), ['303', '303', '303']);
});

async function plant(db, name, expiresAt) {
  await db.write(() => {
    db.run(
      "INSERT INTO sessions (id, token_hash, me, remember, user_agent, ip, created_at, seen_at, expires_at) VALUES (NULL, ?, NULL, 0, '', '', 0, 0, ?)",
      name,
      expiresAt,
    );
    db.run('INSERT INTO sign_in_links (token_hash, expires_at) VALUES (?, ?)', name, expiresAt);
    db.run('INSERT INTO auth_state (state, expires_at) VALUES (?, ?)', name, new Date(expiresAt).toISOString());
  });
}

function planted(db) {
  const sql = `SELECT token_hash AS name FROM sessions UNION ALL SELECT token_hash FROM sign_in_links
    UNION ALL SELECT state FROM auth_state`;
  return db.all(sql).map(({ name }) => name);
}

test('what has expired is removed at the start, by one worker', async (t) => {
  const { context, logs } = await openSite(t);
  await plant(context.db, 'old', Date.now() - 1000);
  await plant(context.db, 'fresh', Date.now() + 600_000);
  await Promise.all([startSessionCleanup(context)(), startSessionCleanup(context)()]);
  assert.deepEqual(planted(context.db), ['fresh', 'fresh', 'fresh']);
  assert.equal(logs.filter(({ event }) => event === 'session_cleanup').length, 1);
});

test('a failed cleanup does not end the schedule', async (t) => {
  const { context, logs } = await openSite(t);
  const { db } = context;
  await plant(db, 'old', Date.now() - 1000);
  db.connection.exec("CREATE TRIGGER refuse BEFORE DELETE ON sessions BEGIN SELECT RAISE(ABORT, 'no'); END");
  defer(t, startSessionCleanup(context, 10));
  await waitFor(() => logs.some(({ task }) => task === 'session cleanup'));
  assert.equal(planted(db).length, 3);
  db.connection.exec('DROP TRIGGER refuse');
  await waitFor(() => planted(db).length === 0);
});
