import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'cheerio';
import { FEEDS, feedItems, parseXmlStrictly } from '../support/feeds.js';
import { photo } from '../support/images.js';
import { created, micropubClient, startMicropub } from '../support/micropub.js';
import { rawRequest } from '../support/net.js';
import { signIn, signInLink, visitor } from '../support/owner.js';
import { MENTIONABLE, mention, startPeer } from '../support/peer.js';
import { runCommand, startProgram } from '../support/program.js';
import { waitFor } from '../support/wait.js';

/** Whatever escapes from its place becomes an element, attribute or header named `pwn`. */
const MARKUP = `"' pwn=1 ></title></textarea></style></script>]]>--><pwn><script>pwn()</script>`;
const CONTROLS = '\r\nPwn: 1\r\n\u001b[2J\u009b2J\u0007';
/** Each text has its own label, which shows that the crawl came across it. */
const hostile = (label) => `=${label}${MARKUP}${CONTROLS}`;
/** A header cannot be sent with C0 controls. */
const inHeader = (label) => `=${label}${MARKUP}\u009b2J`;
const asHtml = (text) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
const SCRIPT_URL = 'javascript:pwn()';
const CONTROL_CHARACTER = /(?![\t\n\r])\p{Cc}/u;
const SETTINGS = { STARPUNK_PERF_MONITORING_ENABLED: 'true', LOG_LEVEL: 'debug', TOKEN_CACHE_TTL: '0' };

function assertInertHtml(html, where) {
  const $ = load(html);
  assert.equal($('pwn, [pwn], iframe:not([src^="/admin/appearance"]), script:not([src])').length, 0, where);
  for (const [name, value] of $('*')
    .toArray()
    .flatMap(({ attribs }) => Object.entries(attribs))) {
    assert.doesNotMatch(name, /^on/, where);
    // The settings page has a bookmarklet of its own.
    if (/^(href|src|poster|(form)?action)$/.test(name)) assert.doesNotMatch(value, /^\s*javascript:.*pwn/i, where);
  }
  return $;
}

/** Checks one answer by its type, and gives the addresses that it leads to. */
function inspect({ status, headers, text }, where) {
  assert.ok(status < 500, `${status} at ${where}`);
  assert.equal(headers.pwn, undefined, where);
  for (const value of Object.values(headers)) assert.match(String(value), /^[ -~]*$/, where);
  const type = headers['content-type'] ?? '';
  if (/html/.test(type)) {
    const $ = assertInertHtml(text, where);
    return $('a[href], link[href]')
      .toArray()
      .map(({ attribs }) => attribs.href);
  }
  assert.equal(headers['x-content-type-options'], 'nosniff', where);
  if (/xml/.test(type)) assert.ok(!parseXmlStrictly(text).some(({ path }) => /pwn|\/script/.test(path)), where);
  if (/rss|atom|feed/.test(type)) for (const { html } of feedItems(text)) assertInertHtml(html ?? '', where);
  if (/csv/.test(type)) assert.match(text, /^(?:(?:"(?![=+@-])(?:[^"]|"")*"|[\d.e-]*)(?:,|\r\n))+$/, where);
  return headers.location ? [headers.location] : [];
}

async function crawl(origin, routes, headers) {
  const pages = new Map();
  const queue = new Set(routes.map((route) => new URL(route, origin).href));
  for (const url of queue) {
    const answer = await rawRequest(url, { headers });
    pages.set(url.slice(origin.length), answer);
    for (const link of inspect(answer, url)) {
      const next = URL.canParse(link, url) && new URL(link, url);
      if (next.origin === origin) queue.add(next.href.replace(/#.*/, ''));
    }
  }
  return pages;
}

async function writeNotes(app, peer) {
  const card = (label) => ({
    type: ['h-card'],
    properties: { name: [hostile(label)], url: [SCRIPT_URL], latitude: [MARKUP] },
  });
  const link = `${peer.url}/?${MARKUP}`;
  const names = 'name summary content content-warning start end rsvp location read-of unknown mp-slug';
  const links = 'in-reply-to like-of repost-of bookmark-of syndication';
  const properties = {
    ...Object.fromEntries(names.split(' ').map((name) => [name, [hostile(`note-${name}`)]])),
    ...Object.fromEntries(links.split(' ').map((name) => [name, [link, SCRIPT_URL, card(`note-${name}`)]])),
    category: [hostile('tag'), '"><pwn>', card('person')],
    photo: [{ value: link, alt: hostile('alt') }],
    video: [{ value: link, alt: hostile('video') }],
    audio: [link],
    [hostile('key')]: ['x'],
  };
  assert.equal((await app.create({ photo: [SCRIPT_URL], video: [hostile('no-address')] })).status, 400);
  const first = created(await app.create(properties));
  const html = `${hostile('html')}<a href="${SCRIPT_URL}" onclick="pwn()">a</a>`;
  const second = created(await app.create({ content: [{ html }], checkin: [card('place')] }));
  await app.update(second, { add: { content: [`[a](${SCRIPT_URL})`] } });
  created(await app.create({ ...properties, 'post-status': ['draft'] }));
  await app.json({ action: 'delete', url: created(await app.create(properties)) });
  return first;
}

async function receiveMentions(t, { site, owner, peer }, target) {
  const entry = `<div class="h-entry"><a class="u-url" href="${SCRIPT_URL}"></a>
    <a class="p-author h-card" href="${SCRIPT_URL}">${asHtml(hostile('sender'))}</a>
    <b class="p-name">${asHtml(hostile('heading'))}</b><time class="dt-published">${asHtml(MARKUP)}</time>
    <a class="u-in-reply-to" href="${target}"></a>
    <div class="e-content">${asHtml(hostile('reply'))}${MARKUP}<img src=x onerror=pwn() alt="${asHtml(MARKUP)}">
    <a href="${SCRIPT_URL}">a</a></div></div>`;
  const plain = `<title>${asHtml(hostile('page-title'))}</title><a href="${target}">a</a>`;
  const stranger = await startPeer(t, { '/reply': entry });
  Object.assign(peer.pages, { '/reply': entry, '/plain': plain });
  await owner.post('/admin/mentions/domains', { domain: peer.host, rule: 'trusted' });
  for (const source of [`${peer.url}/reply`, `${peer.url}/plain`, `${peer.url}/gone`, `${stranger.url}/reply`]) {
    assert.equal((await mention(site, `${source}?${encodeURI(MARKUP)}'`, target)).status, 202);
  }
  const body = String(new URLSearchParams({ source: hostile('source'), target: hostile('target') }));
  const headers = { 'Content-Type': 'application/x-www-form-urlencoded', Accept: 'text/html' };
  inspect(await rawRequest(`${site.url}/webmention`, { method: 'POST', headers, body }), '/webmention');
  await waitFor(() => site.logs().filter(({ kind }) => kind === 'verify-webmention').length === 4);
  await waitFor(() => site.logs().some(({ kind }) => kind === 'send-webmention'));
}

async function fillAdmin(owner) {
  const post = async (route, fields) => {
    const response = await owner.post(route, fields);
    const page = response.status === 303 ? await owner.follow(response) : response;
    assertInertHtml(await page.text(), route);
    return response.status;
  };
  const settings = {
    name: hostile('site-name'),
    author: hostile('site-author'),
    description: hostile('site-description'),
    css: hostile('site-css'),
    links: `https://me.example/?"'><pwn>`,
    avatar: `https://me.example/?"'><pwn>`,
    language: 'en',
    timeZone: 'UTC',
  };
  assert.equal(await post('/admin/settings', settings), 303);
  for (const name of ['links', 'avatar', 'language', 'timeZone']) {
    assert.equal(await post('/admin/settings', { ...settings, [name]: hostile(name) }), 400, name);
  }
  assert.equal(await post('/admin/media', { file: new File([await photo()], hostile('file')) }), 303);
  for (const route of ['/admin/media', '/admin/transfer/import']) {
    await post(route, { file: new File([MARKUP], hostile('bad-file')) });
  }
  await post('/admin', { content: hostile('typed'), target: hostile('typed'), action: 'publish' });
  await post('/admin/mentions/domains', { domain: hostile('domain'), rule: 'blocked' });
  return post;
}

test('script-like text from anyone stays text in pages, feeds, headers, logs and CSV', async (t) => {
  const { site, provider, app } = await startMicropub(t, SETTINGS, startProgram);
  const refusal = { status: 400, headers: { 'Content-Type': 'text/plain' }, body: hostile('receiver') };
  const peer = await startPeer(t, { '/': MENTIONABLE, '/endpoint': refusal });
  const owner = await signIn(site);
  const login = { token: new URL(await signInLink(site)).searchParams.get('token') };
  await visitor(site).post('/auth/login', login, { headers: { 'User-Agent': inHeader('browser') } });
  const post = await fillAdmin(owner);
  const note = await writeNotes(app, peer);
  await receiveMentions(t, { site, owner, peer }, note);

  const tokens = [
    { me: `https://other.example/${hostile('me')}` },
    { scope: hostile('scope'), client_id: hostile('client') },
  ].map(provider.issueToken);
  for (const token of tokens) {
    const answer = await micropubClient(site.url, token).form('content=x', {
      headers: { 'User-Agent': inHeader('agent') },
    });
    assert.ok([401, 403].includes(answer.status));
    inspect(answer, '/micropub');
    await post('/admin/doctor', { token });
  }
  inspect(await app.form({ content: 'x', published: hostile('date') }), '/micropub');
  provider.profileLinks.push({ rel: 'micropub', href: `https://other.example/${hostile('link')}` });

  const text = encodeURIComponent(hostile('query')).replaceAll("'", '%27');
  const query = 'q quote before after status state type page next token error error_description code iss'.split(' ');
  const asked = (routes) => routes.flatMap((route) => query.map((name) => `${route}?${name}=${text}`));
  const paths = ['/', '/notes/', '/tags/', '/media/', '/static/', '/archive/'].map((route) => route + text);
  const open = await crawl(
    site.url,
    [
      '/',
      '/sitemap.xml',
      '/robots.txt',
      '/auth/client',
      '/webmention',
      ...paths,
      ...asked(['/', '/search', '/auth/login']),
      `/auth/callback?error=${text}&error_description=${text}&state=${text}`,
    ],
    { 'User-Agent': inHeader('reader'), Referer: inHeader('referrer') },
  );
  const admin = await crawl(
    site.url,
    [
      '/admin',
      '/admin/welcome',
      ...asked(['/admin/notes', '/admin/activity', '/admin/mentions', '/admin/jobs', '/admin/media']),
      `/admin?${['content', 'name', 'title', 'text', 'url', 'quote', 'in-reply-to'].map((name) => `${name}=${text}`).join('&')}`,
    ],
    { Cookie: owner.cookie() },
  );

  const seen = [
    [open, '/', 'site-name site-author site-description note-name note-content-warning place'],
    [open, new URL(note).pathname, 'note-summary note-content alt person note-like-of sender reply page-title'],
    [open, `/search?q=${text}`, 'query'],
    ...FEEDS.map((feed) => [open, feed, 'site-name note-name note-content tag']),
    [admin, '/admin/site', 'site-css'],
    [admin, '/admin/activity', 'sender reply'],
    [admin, '/admin/mentions', 'sender reply'],
    [admin, '/admin/jobs', 'receiver'],
    [admin, '/admin/doctor', 'agent scope date'],
    [admin, '/admin/sessions', 'browser'],
  ];
  for (const [pages, route, labels] of seen) {
    for (const label of labels.split(' '))
      assert.ok(pages.get(route)?.text.includes(`=${label}`), `${label} at ${route}`);
  }
  assert.equal(admin.get('/admin/performance.csv').status, 200);

  for (const input of tokens) {
    const { stdout, stderr } = await runCommand(['doctor'], site.env, { input });
    assert.match(stdout, /=(me|scope)/);
    assert.doesNotMatch(stdout + stderr, CONTROL_CHARACTER);
    assert.doesNotMatch(stdout, /^Pwn/m);
  }
  // `logs` parses each line as JSON, so a forged line would throw.
  assert.ok(site.logs().some(({ reason }) => reason?.includes('=scope')));
  assert.doesNotMatch(site.output.stdout + site.output.stderr, CONTROL_CHARACTER);
});
