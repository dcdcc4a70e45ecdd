import assert from 'node:assert/strict';
import test from 'node:test';
import { findFeeds } from '../../../dist/protocols/feeds/finding/find.js';
import { addressToAsk } from '../../../dist/protocols/feeds/finding/guesses.js';
import { rss, served } from '../../support/followed-feeds.js';
import { startPeer } from '../../support/peer.js';
import { openSite } from '../../support/site.js';

test('what the owner types leads to the address of a feed, or of a page that names one', () => {
  const youtube = 'https://www.youtube.com/feeds/videos.xml';
  const cases = {
    ' example.com ': 'https://example.com/',
    'feed://example.com/rss': 'https://example.com/rss',
    '@ada@example.social': 'https://example.social/@ada',
    '@ada.example.com': 'https://bsky.app/profile/ada.example.com/rss',
    'ada.bsky.social': 'https://bsky.app/profile/ada.bsky.social/rss',
    'https://bsky.app/profile/did:plc:abc/post/3k': 'https://bsky.app/profile/did:plc:abc/rss',
    'https://m.youtube.com/channel/UCa-b_c/videos': `${youtube}?channel_id=UCa-b_c`,
    'youtube.com/playlist?si=x&list=PL1': `${youtube}?playlist_id=PL1`,
    'https://www.youtube.com/@ada': 'https://www.youtube.com/@ada',
    'github.com/ada/tea.js': 'https://github.com/ada/tea.js/releases.atom',
    'github.com/ada.atom': 'https://github.com/ada.atom',
    'two words': undefined,
  };
  for (const [typed, address] of Object.entries(cases)) assert.equal(addressToAsk(typed), address, typed);
});

test("a site's feeds are found, each once, with its latest posts", async (t) => {
  const { context } = await openSite(t, { DEV_MODE: 'true' });
  const link = (href, title = '', type = 'application/rss+xml') =>
    `<link rel=alternate type='${type}' title="${title}" href="${href}">`;
  const entry = (name) =>
    `<article class="h-entry"><a class="u-url" href="/${name}"></a><p class="e-content">${name}</p></article>`;
  const peer = await startPeer(t, {
    '/named': `<html>${link('/c', 'Comments Feed') + link('/wp-json/', '', 'application/json') + link('/gone') + link('/a?x=1&amp;y=2') + link('/same')}`,
    '/a': served(rss(['one', 'two', 'three', 'four'])),
    '/same': served(rss(['one', 'two', 'three'])),
    '/c': served(rss(['comment'])),
    '/mislabelled': rss(['one']),
    '/quiet/': '<html><p>No links',
    '/quiet/index.xml': served(rss(['guessed'])),
    '/indie': `<html><div class="h-feed">${entry('x') + entry('y')}</div>`,
    '/bare': '<html><p>Nothing',
    '/text': served('Only text'),
  });
  const found = async (path) =>
    (await findFeeds(context, peer.url + path)).map(({ address, posts }) => [
      address.slice(peer.url.length),
      posts.length,
    ]);
  assert.deepEqual(await found('/named'), [
    ['/a?x=1&y=2', 3],
    ['/c', 1],
  ]);
  assert.ok(!peer.requests.some(({ path }) => path.includes('wp-json')));
  assert.deepEqual(await found('/a'), [['/a', 3]]);
  assert.deepEqual(await found('/mislabelled'), [['/mislabelled', 1]]);
  assert.deepEqual(await found('/quiet/'), [['/quiet/index.xml', 1]]);
  assert.deepEqual(await found('/indie'), [['/indie', 2]]);
  for (const [path, message] of Object.entries({
    '/bare': /has no feed/,
    '/none': /answered 404/,
    '/text': /not a feed/,
  }))
    await assert.rejects(found(path), { field: 'add', message });
  await assert.rejects(findFeeds(context, peer.url.replace('//', '//ada:secret@')), /user name and password/);
  await assert.rejects(findFeeds((await openSite(t)).context, `${peer.url}/a`), /loopback/);
});
