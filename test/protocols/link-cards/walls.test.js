import assert from 'node:assert/strict';
import test from 'node:test';
import iconv from 'iconv-lite';
import { findCard, storeCard } from '../../../dist/core/cards/store.js';
import { queueCard } from '../../../dist/protocols/link-cards/announce.js';
import { readPage } from '../../../dist/protocols/link-cards/read-page.js';
import { photo } from '../../support/images.js';
import { redirect, settled, startPeer } from '../../support/peer.js';
import { startSite } from '../../support/site.js';

const ASKED = 'https://a.example/2024/tea';
const ARTICLE = '<meta property="og:type" content="article">';
const titled = (title, more = '') => `<title>${title}</title><meta name="description" content="Words">${more}`;
const refresh = (content) => `<meta http-equiv="Refresh" content="${content}">`;

function hasCard(html, to = ASKED, from = ASKED) {
  const url = new URL(to, from).href;
  return readPage({ url, html, chain: [...new Set([from, url])] }).text !== undefined;
}

test('a wall is known by where a redirect leads, in any language', () => {
  const walls = [
    '/consent',
    'https://login.b.example/x',
    '/users/sign_in',
    '/404.html',
    `/portti?paluu=${encodeURIComponent(encodeURIComponent(ASKED))}`,
    '/?next=/2024/tea',
    'https://www.a.example/',
    '/en/',
  ];
  for (const to of walls) assert.equal(hasCard(titled('Hetkinen', ARTICLE), to), false, to);
  const pages = ['/tea', '/age-of-consent', '/tea?from=/2024/tea', '/2024/tea?error=cookies', 'https://b.example/'];
  for (const to of pages) assert.equal(hasCard(titled('Tea'), to), true, to);
  assert.equal(hasCard(titled('Tea'), '/errors/tea/', 'http://a.example/errors/tea'), true);
});

test('a wall is known by its title', () => {
  const walls = [
    'Before you continue to YouTube',
    'Just a moment...',
    'Attention Required! | Cloudflare',
    'Making sure you’re not a bot!',
    'Log In ‹ Tea — WordPress',
    'Sign in to your account',
    'Subscribe to read | The Paper',
    'The Paper - 404 Not Found',
    'Seite nicht gefunden',
    'ログイン｜お茶',
    'Redirecting…',
  ];
  for (const title of walls) assert.equal(hasCard(titled(title, ARTICLE)), false, title);
  const pages = [
    'Sign in with passkeys',
    'Just a moment: on patience',
    '500 ways to brew',
    'Cookies',
    'Trial and error',
  ];
  for (const title of pages) assert.equal(hasCard(titled(title)), true, title);
  const essay = 'https://a.example/access-denied';
  assert.equal(hasCard(titled('Access denied', ARTICLE), essay, essay), true);
});

test('a wall is known by asking for something and saying little', () => {
  for (const form of [
    '<input type="password">',
    '<div class="g-recaptcha"></div>',
    '<form action="/Consent"></form>',
  ]) {
    assert.equal(hasCard(titled('Hetkinen', form)), false, form);
    assert.equal(hasCard(titled('Tea', form + 'Hot tea. '.repeat(200))), true, form);
  }
  assert.equal(hasCard('<title>Shield</title><p>Your request has been blocked.'), false);
  assert.equal(hasCard('<title>Hetkinen</title><div id="app"></div><script src="check.js"></script>'), false);
});

test('a card is of the page where a browser would end up', async (t) => {
  const site = await startSite(t);
  const { db } = site.context;
  const oembed = (path) => `<title> - YouTube</title><link type="application/json+oembed" href="${path}">`;
  const peer = await startPeer(t, {
    '/tea': titled('Tea'),
    '/consent': titled('Hetkinen'),
    '/still': { body: await photo({ width: 200, height: 150 }) },
  });
  const film = { type: 'video', title: 'Film', author_name: 'Ada', thumbnail_url: `${peer.url}/still` };
  peer.pages['/oembed'] = { body: JSON.stringify(film) };
  const rows = {
    '/moved': [titled('Redirecting…', refresh("0; URL='tea'")), 'Tea'],
    '/header': [{ headers: { Refresh: '3;url=/moved' } }, 'Tea'],
    '/short': [`<noscript>${refresh('0;/tea')}</noscript><title>https://b.example/</title>`, 'Tea'],
    '/scripted': [titled('Own', `<noscript>${refresh('0;/tea')}</noscript>`), 'Own'],
    '/session': [titled('Own', refresh('1800; url=/tea')), 'Own'],
    '/app': [titled('Own', refresh('0; url=app://tea')), 'Own'],
    '/endless': [({ path }) => titled('Wait', refresh(`0; url=/endless?${path.length}${path}`)), ''],
    '/refreshed-to-wall': [refresh('0; url=/consent'), ''],
    '/walled': [redirect('/consent?continue=/walled'), ''],
    '/firewall': [{ status: 202, body: titled('Hetkinen') }, ''],
    '/video': [oembed('/oembed'), 'Film'],
    '/no-answer': [oembed('/tea'), ''],
    '/cookies': [{ headers: { 'Set-Cookie': Array(20).fill(`a=${'b'.repeat(3000)}`) }, body: titled('Tea') }, 'Tea'],
    '/late': [
      {
        headers: { 'Content-Type': 'text/html' },
        body: iconv.encode(`<script>${' '.repeat(1500)}</script><meta charset="Shift_JIS"><title>お茶</title>`, 'sjis'),
      },
      'お茶',
    ],
  };
  for (const [path, [page]] of Object.entries(rows)) {
    peer.pages[path] = page;
    await site.publish({ 'bookmark-of': peer.url + path });
  }
  await settled(site);
  for (const [path, [, title]] of Object.entries(rows)) assert.equal(findCard(db, peer.url + path).title, title, path);
  const { author, isVideo, thumbnail } = findCard(db, `${peer.url}/video`);
  assert.deepEqual([author, isVideo, thumbnail !== null], ['Ada', true, true]);

  await t.test('meeting a wall, a refresh keeps a right card and drops the wall’s own', async () => {
    const url = `${peer.url}/walled`;
    for (const [title, state] of Object.entries({ Tea: 'shown', Hetkinen: 'unreadable' })) {
      await db.write(() => {
        storeCard(db, url, { state: 'shown', text: { title, author: '', excerpt: '', isVideo: false } });
        queueCard(db, url);
      });
      await settled(site);
      assert.equal(findCard(db, url).state, state);
    }
  });
});
