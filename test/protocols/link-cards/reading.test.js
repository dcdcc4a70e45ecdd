import assert from 'node:assert/strict';
import test from 'node:test';
import { pageAddress } from '../../../dist/protocols/link-cards/fetch.js';
import { readPage } from '../../../dist/protocols/link-cards/read-page.js';

const og = (tags) =>
  Object.entries(tags)
    .map(([name, value]) => `<meta property="og:${name}" content="${value}">`)
    .join('');
const entry = (inner) => `<article class="h-entry"><a class="p-author h-card" href="/">Ada</a>${inner}</article>`;

/** A page, and its title, author, excerpt and picture. */
const CASES = [
  [
    'an article, before its Open Graph tags',
    og({ title: 'Tea | Blog', description: 'A blog' }) +
      entry('<h1 class="p-name">Tea</h1><p class="e-content">Hot.</p>'),
    ['Tea', 'Ada', 'Hot.'],
  ],
  [
    'a note has no title',
    og({ title: 'Tea is…' }) + entry('<p class="e-content p-name">Tea is hot.</p><img class="u-photo" src="1.jpg">'),
    ['', 'Ada', 'Tea is hot.', 'https://a.example/posts/1.jpg'],
  ],
  [
    'a title inside the content',
    entry('<div class="e-content"><h1 class="p-name">Tea</h1> Hot.</div>'),
    ['Tea', 'Ada', 'Hot.'],
  ],
  [
    'a summary may be a warning',
    entry('<p class="p-summary">Spoilers</p><p class="e-content p-name">He dies.</p><img class="u-photo" src="1.jpg">'),
    ['', 'Ada', 'Spoilers'],
  ],
  [
    'what is folded',
    og({ title: 'Spoilers' }) +
      entry('<details><summary>Spoilers</summary>He <p class="e-content">dies.</p></details>'),
    ['Spoilers', 'Ada', ''],
  ],
  [
    'a list of posts',
    `<title>Blog</title>${entry('<p class="e-content">One</p>')}${entry('<p class="e-content">Two</p>')}`,
    ['Blog', '', ''],
  ],
  [
    'Open Graph, with an author that is only an address',
    `${og({ title: 'A &amp; \u202eB', description: ' x\n y', image: '/a.png' })}<meta property="article:author" content="https://b.example/">`,
    ['A & B', '', 'x y', 'https://a.example/a.png'],
  ],
  ['a title and a description', '<title>T</title><meta name="Description" content="D">', ['T', '', 'D']],
  ['nothing but the title of a drawing', '<svg><title>Logo</title></svg>', []],
];

test('a page says what it is', async (t) => {
  for (const [name, html, expected] of CASES) {
    await t.test(name, () => {
      const { text, image } = readPage({ url: 'https://a.example/posts/1', html }) ?? {};
      assert.deepEqual(
        [text?.title, text?.author, text?.excerpt, image].filter((part) => part !== undefined),
        expected,
      );
    });
  }
});

test('an embedded player is read from its video’s page', () => {
  assert.equal(
    pageAddress('https://www.youtube-nocookie.com/embed/abcdefghijk?rel=0'),
    'https://www.youtube.com/watch?v=abcdefghijk',
  );
  assert.equal(pageAddress('https://player.vimeo.com/video/12#t=3'), 'https://vimeo.com/12');
  assert.equal(pageAddress('https://a.example/embed/abcdefghijk'), 'https://a.example/embed/abcdefghijk');
});
