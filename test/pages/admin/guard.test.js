import assert from 'node:assert/strict';
import { request } from 'node:http';
import { test } from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import cookie from '@fastify/cookie';
import fc from 'fast-check';
import Fastify from 'fastify';
import { MAX_FORM_BYTES, MAX_FORM_FIELDS } from '../../../dist/pages/admin/frame/limits.js';
import { leaveNotice, MAX_NOTICE_LENGTH } from '../../../dist/pages/admin/frame/notice.js';
import { adminRoutes } from '../../../dist/pages/admin/routes.js';
import { textOf } from '../../support/forms.js';
import { mediaFiles, photo } from '../../support/images.js';
import { signIn, visitor } from '../../support/owner.js';
import { startSite } from '../../support/site.js';

/** Read from the route tables, so that a new page is covered without a change here. */
async function allAdminRoutes(context) {
  const app = Fastify();
  const routes = [];
  app.addHook('onRoute', ({ method, url }) => {
    routes.push({ method, route: `/admin${url.replace(/:\w+(\([^/]*\))?/g, '1')}` });
  });
  await adminRoutes(app, context);
  await app.ready();
  return [...routes, { method: 'GET', route: '/admin/no-such-page' }];
}

test('every admin route needs a session, and every change the CSRF token of that session', async (t) => {
  const site = await startSite(t);
  await site.publish({ content: 'Hidden words', visibility: 'private' });
  const [owner, other] = [await signIn(site), await signIn(site)];
  const file = new File([await photo()], 'a.jpg');
  const changes = () => site.context.db.get('SELECT total_changes() AS count').count;
  const before = changes();
  const routes = await allAdminRoutes(site.context);
  assert.ok(routes.length > 30);

  for (const { method, route } of routes) {
    if (method === 'GET' || method === 'HEAD') {
      const response = await site.request(route, { method });
      assert.equal(response.headers.get('location'), `/auth/login?next=${encodeURIComponent(route)}`);
      continue;
    }
    const form = { content: 'Forged', name: 'Forged', action: 'publish', version: '1' };
    const json = {
      body: JSON.stringify(form),
      headers: { cookie: owner.cookie(), 'content-type': 'application/json' },
    };
    const attempts = [
      [401, await visitor(site).post(route, { _csrf: owner.csrf, ...form })],
      [401, await visitor(site).post(route, { _csrf: owner.csrf, ...form, file })],
      [403, await owner.post(route, { _csrf: undefined, ...form })],
      [403, await owner.post(route, { _csrf: other.csrf, ...form })],
      [403, await owner.post(route, { _csrf: undefined, file })],
      [403, await owner.post(route, { _csrf: other.csrf, ...form, file })],
      [403, await owner.post(route, {}, json)],
      [403, await owner.get(route, { method })],
      [
        403,
        await owner.get(route, { method, headers: { cookie: owner.cookie(), 'content-type': 'multipart/form-data' } }),
      ],
    ];
    for (const [n, [status, response]] of attempts.entries()) {
      assert.equal(response.status, status, `${route}, attempt ${n}`);
      const page = await response.text();
      if (status === 401) assert.doesNotMatch(page, /Hidden words/);
    }
  }
  assert.equal(changes(), before);
  assert.deepEqual(mediaFiles(site.env.DATA_DIR), []);
});

test('admin pages are never cached or framed, and run only their own scripts', async (t) => {
  const site = await startSite(t);
  const owner = await signIn(site);
  for (const route of ['/admin', '/admin/settings', '/admin/no-such-page', '/auth/logout']) {
    const { headers } = await owner.get(route);
    assert.equal(headers.get('cache-control'), 'private, no-store');
    assert.match(headers.get('content-security-policy'), /^default-src 'none'; script-src 'self'; style-src 'self';/);
    assert.match(headers.get('content-security-policy'), /form-action 'self';.*frame-ancestors 'none'/);
  }
});

test('the token of a multipart form is found however the body is cut up, and the file arrives whole', async (t) => {
  const site = await startSite(t);
  const owner = await signIn(site);
  const form = new FormData();
  form.append('_csrf', owner.csrf);
  form.append('file', new File([await photo({ width: 300, height: 200 })], 'a.jpg'));
  const encoded = new Response(form);
  const headers = { cookie: owner.cookie(), 'content-type': encoded.headers.get('content-type') };
  const body = Buffer.from(await encoded.arrayBuffer());
  const outgoing = request(`${site.url}/admin/media`, { method: 'POST', headers, agent: false });
  const answered = new Promise((resolve, reject) => outgoing.on('response', resolve).on('error', reject));
  for (let at = 0; at < body.length; at += 37) await nextTurn(outgoing.write(body.subarray(at, at + 37)));
  outgoing.end();
  assert.equal((await answered).resume().statusCode, 303);
  assert.equal(site.context.db.get('SELECT width FROM media').width, 300);
});

test('a form from another site gets no page that would offer its text to the owner', async (t) => {
  const site = await startSite(t);
  const response = await visitor(site).post(
    '/admin',
    { content: 'Forged' },
    { headers: { 'sec-fetch-site': 'cross-site' } },
  );
  assert.equal(response.status, 401);
  assert.doesNotMatch(await response.text(), /Forged/);
});

test('forms are limited in size and in fields', async (t) => {
  const site = await startSite(t);
  const owner = await signIn(site);
  const file = new File(['x'], 'a');
  const many = Array(MAX_FORM_FIELDS).fill('x');
  assert.equal((await owner.post('/admin/preview', { other: many.slice(1) })).status, 200);
  for (const form of [{ other: many }, { other: many, file }, { content: 'a'.repeat(MAX_FORM_BYTES), file }]) {
    assert.equal((await owner.post('/admin', form)).status, 413);
  }
});

test('a long notice is cut to fit a cookie, and a damaged one is dropped', async (t) => {
  const site = await startSite(t);
  const owner = await signIn(site);
  const app = Fastify().register(cookie, { hook: false });
  app.get('/', async (_request, reply) => leaveNotice(site.context, reply, { text: '茶'.repeat(5000) }) ?? '');
  const long = (await app.inject('/')).headers['set-cookie'];
  assert.ok(long.length < 4096);
  for (const [value, text] of [
    [/=([^;]*)/.exec(long)[1], `${'茶'.repeat(MAX_NOTICE_LENGTH)}…`],
    ['null', ''],
    ['{', ''],
  ]) {
    owner.cookies.set('starpunk_notice', value);
    assert.equal(textOf(await owner.text('/admin/sessions'), '.notice'), text);
    assert.ok(!owner.cookies.has('starpunk_notice'));
  }
});

test('no form or query, however odd, is a server error or becomes markup', async (t) => {
  const site = await startSite(t);
  const owner = await signIn(site);
  await site.publish('Hello');
  const names = `content name category warning response target visibility slug published zone version key id media_url
    media_kind media_alt media_remove back q tag state before after from quote media links timeZone __proto__`;
  const odd = [
    '',
    '0',
    '1',
    '-1',
    '1e999',
    '1.5',
    '\0',
    '%',
    'constructor',
    '"><xss>',
    '9999-12-31T23:59',
    '//x',
    '1_1',
  ];
  const pairs = fc.array(fc.tuple(fc.constantFrom(...names.split(/\s+/)), fc.constantFrom(...odd)), {
    maxLength: 6,
    minLength: 3,
  });
  const reads = ['', '/notes', '/notes/1/versions', '/media'];
  const writes = ['', '/notes/1', '/preview', '/notes/1/publish', '/notes/1/restore', '/settings', '/welcome'];
  const property = fc.asyncProperty(
    fc.constantFrom(...reads),
    fc.constantFrom(...writes),
    pairs,
    async (read, write, given) => {
      const body = new URLSearchParams([['_csrf', owner.csrf], ['action', 'publish'], ...given]);
      for (const response of [
        await owner.get(`/admin${read}?${new URLSearchParams(given)}`),
        await owner.post(`/admin${write}`, {}, { body }),
      ]) {
        assert.ok(response.status < 500);
        const page = await response.text();
        if (response.headers.get('content-type')?.includes('html')) assert.doesNotMatch(page, /<xss>/);
      }
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 120 });
});

test('only pages that show what the owner linked load pictures from elsewhere', async (t) => {
  const owner = await signIn(await startSite(t));
  const pictures = {
    '/admin': '* data: blob:',
    '/admin/notes': '* data: blob:',
    '/admin/site': '* data: blob:',
    '/admin/activity': "'self' data: blob:",
    '/admin/reader/picture': "'self'",
  };
  for (const [route, allowed] of Object.entries(pictures)) {
    const { headers } = await owner.get(route);
    assert.equal(/img-src (.*?);/.exec(headers.get('content-security-policy'))[1], allowed, route);
    assert.deepEqual([headers.get('referrer-policy'), headers.get('x-dns-prefetch-control')], ['same-origin', 'off']);
  }
});
