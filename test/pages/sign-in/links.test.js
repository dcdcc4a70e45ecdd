import assert from 'node:assert/strict';
import { test } from 'node:test';
import { announceFirstSignIn } from '../../../dist/core/sessions/first-run.js';
import { LINK_LIFETIME_MS } from '../../../dist/core/sessions/links.js';
import { MAX_RETURN_LENGTH, returnRoute } from '../../../dist/core/sessions/return-address.js';
import { MAX_SIGN_IN_BYTES, SIGN_INS_PER_MINUTE } from '../../../dist/pages/sign-in/routes.js';
import { signIn, signInLink, visitor } from '../../support/owner.js';
import { runCommand } from '../../support/program.js';
import { startSite } from '../../support/site.js';

const tokenOf = async (site) => new URL(await signInLink(site)).searchParams.get('token');

test('starpunk login prints one line, whose link survives previews and signs in once', async (t) => {
  const site = await startSite(t);
  const { code, stdout } = await runCommand(['login'], site.env);
  assert.equal(code, 0);
  assert.match(stdout, new RegExp(`^${site.url}/auth/login\\?token=[\\w-]{43}\\n$`));
  const token = new URL(stdout).searchParams.get('token');

  for (const method of ['GET', 'HEAD', 'GET']) {
    const preview = await fetch(stdout, { method });
    assert.deepEqual([preview.status, preview.headers.getSetCookie()], [200, []]);
  }
  const attempts = await Promise.all([1, 2, 3].map(() => visitor(site).post('/auth/login', { token })));
  assert.deepEqual(attempts.map(({ status }) => status).sort(), [303, 403, 403]);
  assert.equal(site.context.db.all('SELECT id FROM sessions').length, 1);
  assert.match(await (await fetch(stdout)).text(), /used already/);
  assert.ok(!JSON.stringify(site.logs).includes(token));
});

test('a link is stored as a hash and lasts ten minutes', async (t) => {
  const site = await startSite(t);
  const { db } = site.context;
  const start = Date.now();
  const token = await tokenOf(site);
  const row = db.get('SELECT * FROM sign_in_links');
  assert.ok(!JSON.stringify(row).includes(token));
  assert.equal(LINK_LIFETIME_MS, 600_000);
  assert.ok(row.expires_at >= start + LINK_LIFETIME_MS && row.expires_at <= Date.now() + LINK_LIFETIME_MS);
  await db.write(() => db.run('UPDATE sign_in_links SET expires_at = ?', Date.now()));
  assert.equal((await visitor(site).post('/auth/login', { token })).status, 403);
});

test('a link is logged until someone has signed in, and never after', async (t) => {
  const site = await startSite(t);
  const announced = () => site.logs.filter(({ event }) => event === 'first_sign_in');
  await announceFirstSignIn(site.context);
  assert.equal((await fetch(/http\S+/.exec(announced()[0].msg)[0])).status, 200);
  await (await signIn(site)).post('/admin/sessions/end');
  await announceFirstSignIn(site.context);
  assert.equal(announced().length, 1);
});

test('the first sign-in leads to the welcome form, and later ones to the editor or the page asked for', async (t) => {
  const site = await startSite(t);
  const landing = async (next) =>
    (await visitor(site).post('/auth/login', { token: await tokenOf(site), next })).headers.get('location');
  assert.equal(await landing(), '/admin/welcome');
  await (await signIn(site)).post('/admin/welcome', { name: 'Mine', timeZone: 'Asia/Kolkata' });
  assert.equal(await landing(), '/admin');
  assert.equal(await landing('/admin/notes?q=tea'), '/admin/notes?q=tea');
  assert.equal(await landing('//elsewhere.example/admin'), '/admin');
});

test('return addresses stay on the site', () => {
  const refused = [
    'https://elsewhere.example/admin',
    '//elsewhere.example',
    '/\\elsewhere.example',
    '/\t/elsewhere.example',
    '/admin/..//elsewhere.example',
    '/admin/%2e%2e/%2e%2e/other-app',
    '/administrator',
    'javascript:alert(1)',
    `/admin?${'a'.repeat(MAX_RETURN_LENGTH)}`,
  ];
  for (const address of refused) assert.equal(returnRoute(address), '', address);
  assert.equal(returnRoute('/notes/東\r\n?a=b'), '/notes/%E6%9D%B1?a=b');
});

test('sign-in is limited in rate and size, whatever X-Forwarded-For says', async (t) => {
  const site = await startSite(t);
  const attempt = (n, token = 'wrong') =>
    visitor(site).post('/auth/login', { token }, { headers: { 'x-forwarded-for': `203.0.113.${n}` } });
  assert.equal((await attempt(0, 'a'.repeat(MAX_SIGN_IN_BYTES))).status, 413);
  for (let n = 1; n < SIGN_INS_PER_MINUTE; n++) assert.equal((await attempt(n)).status, 403);
  const refusal = await attempt(99);
  assert.equal(refusal.status, 429);
  assert.ok(Number(refusal.headers.get('retry-after')) > 0);
  assert.match(await refusal.text(), /too many attempts/);
});
