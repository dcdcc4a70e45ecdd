import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'cheerio';
import { cleanPost } from '../../../dist/core/reader/clean/post.js';
import { pictureAddress } from '../../../dist/core/reader/pictures/address.js';
import { openingOf } from '../../../dist/core/reader/shown/folding.js';
import { MAX_EMOJI, shownPost, withEmoji } from '../../../dist/core/reader/shown/post.js';
import { postOf } from '../../support/reader.js';
import { openSite } from '../../support/site.js';

const FEED = { kind: 'feed', address: 'https://ada.example/feed' };
const PICTURE = 'https://ada.example/a?b=1&c=$&';

async function start(t) {
  const { context } = await openSite(t, { BASE_URL: 'https://me.example/blog/' });
  const show = async (rest) => shownPost(context, await cleanPost(postOf(FEED, 'reeds', rest)));
  const page = async (html, rest) => load((await show({ html, ...rest })).html);
  return { context, show, page, ours: (size) => pictureAddress(context, PICTURE, size) };
}

test('pictures and posters come through us, and a picture that is no link leads to a larger one', async (t) => {
  const { page, ours } = await start(t);
  const image = `<img src="${PICTURE}">`;
  const $ = await page(`<a href="/b">${image}</a>${image}<video src="/v" poster="${PICTURE}"></video>`);
  const all = (name, attribute) => [...$(name)].map(({ attribs }) => attribs[attribute]);
  assert.deepEqual([...all('img', 'src'), ...all('video', 'poster')], Array(3).fill(ours('post')));
  assert.deepEqual(all('a', 'href'), ['https://ada.example/b', ours('large')]);
  assert.match(ours('post'), /^\/blog\/admin\/reader\/picture\?/);
});

test('an attribute that looks like the start of another stays text', async (t) => {
  const { page } = await start(t);
  const $ = await page('<a title="a href=" lang=" id=" href="/ onclick=a()">a</a>');
  assert.deepEqual(Object.keys($('a').attr()), ['title', 'lang', 'href', 'target', 'rel']);
  assert.deepEqual([$('a').attr('title'), $('a').attr('lang')], ['a href=', ' id=']);
});

test('footnotes work within each showing of a post', async (t) => {
  const { page } = await start(t);
  const html = '<a href="#main">1</a><p id="main">a</p>';
  const [one, other] = [await page(html), await page(html)];
  assert.equal(one(one('a').attr('href')).text(), 'a');
  assert.notEqual(one('p').attr('id'), other('p').attr('id'));
});

test('no link leads into our admin, however it is spelt', async (t) => {
  const { show } = await start(t);
  const spellings = ['/blog/admin?content=a', '/admin', '/blog/a/../%61dmin/notes', '.:8000/blog/auth/login?token=a'];
  for (const url of spellings.map((rest) => `http://ME.example${rest}`)) {
    const author = { account: '', name: '', handle: '', faceUrl: '', url };
    const fields = { url, link: url, author, html: `<a href="${url}">a</a><audio src="${url}"></audio>` };
    const attachments = [{ kind: 'file', url, alt: '' }];
    const shown = await show({ ...fields, attachments, parent: { url, post: postOf(FEED, 'b', fields) } });
    assert.doesNotMatch(JSON.stringify(shown), /me\.example/i);
  }
  assert.match((await show({ html: '<a href="https://me.example/blog/notes/admin">a</a>' })).html, /href/);
});

test('the codes of a post’s emoji become pictures, but not in code or in a tag', async (t) => {
  const { context, page, ours } = await start(t);
  const emoji = { reed: PICTURE };
  const $ = await page('<p title=":reed:">:reed::reed: 10:30:reed: :constructor: <code>:reed:</code></p>', { emoji });
  assert.deepEqual([$('img').length, $('img').attr('src'), $('img').attr('alt')], [3, ours('face'), ':reed:']);
  assert.deepEqual([$('p').text(), $('p').attr('title')], [' 10:30 :constructor: :reed:', ':reed:']);
  assert.equal((await page(':reed:'.repeat(10_000), { emoji }))('img').length, MAX_EMOJI);
  assert.match(withEmoji(context, '<b>Ada :reed:', emoji), /^&lt;b&gt;Ada <img /);
});

test('in an opening, headings and items do not run into the words after them', () => {
  const html = `<h2>News</h2><ul><li>Now <b>closed</b></li><li>He said “go.”</li></ul><p>${'More words. '.repeat(60)}</p>`;
  assert.match(openingOf({ title: 'Today', html }), /^News · Now closed · He said “go.” More words\. More/);
});
