import assert from 'node:assert/strict';
import test from 'node:test';
import { pageAddress } from '../../../dist/protocols/link-cards/look-for-card.js';
import { knownOembed } from '../../../dist/protocols/link-cards/oembed.js';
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
  ['a post in a sidebar', `<title>Tea</title><aside>${entry('<p class="e-content">Jam</p>')}</aside>`, ['Tea', '', '']],
  [
    'another post',
    `${og({ title: 'Tea in Japan' })}<p class="hentry"><b class="entry-title">Tea</b>`,
    ['Tea in Japan', '', ''],
  ],
  ['another summary', `${og({ title: 'Tea' })}<p class="hentry"><i class="entry-summary">Jam</i>`, ['Tea', '', '']],
  ['another note', og({ title: 'Tea' }) + entry('<p class="e-content p-name">Jam is sweet.</p>'), ['Tea', '', '']],
  [
    'a post that gives the address of the page',
    og({ title: 'Ten facts' }) + entry('<a class="p-name u-url" href="1">Tea</a>'),
    ['Tea', 'Ada', ''],
  ],
  [
    'pictures and their captions',
    entry(
      '<div class="e-content"><img src="a.png"><noscript><img src="a.png"></noscript><figcaption>By Bo</figcaption>Hot.</div>',
    ),
    ['', 'Ada', 'Hot.'],
  ],
  [
    'texts that are escaped twice, marked up or cut in a character',
    og({ title: 'Th&amp;eacute; &lt;b>', description: '&lt;p>Hot&lt;/p>&lt;p>te\uFFFD' }),
    ['Thé <b>', '', 'Hot te…'],
  ],
  ['garbled texts', `${og({ title: 'CafÃ©', description: 'Itâ€™s' })}<title>Café</title>`, ['Café', '', '']],
  ['no title but a garbled one', og({ title: '\uFFFD\uFFFD', description: 'D' }), []],
  ['accents that only look garbled', og({ title: '« Un été » AMANHÃ… Âme?' }), ['« Un été » AMANHÃ… Âme?', '', '']],
  ['a template that was not filled', `${og({ title: '{{ title }}' })}<title>Tea</title>`, ['Tea', '', '']],
  ['the name of the site', '<title> - YouTube</title><meta name="description" content="Enjoy videos">', []],
  ['the name of the host', og({ title: 'A.example', description: 'Our site' }), []],
  ['a title above a paywall', og({ title: 'Tea', description: 'Subscribe to read it all' }), ['Tea', '', '']],
];

test('a page says what it is', async (t) => {
  for (const [name, html, expected] of CASES) {
    await t.test(name, () => {
      const { text, image } = readPage({ url: 'https://a.example/posts/1', html });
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

test('YouTube’s oEmbed is known without its page', () => {
  assert.equal(
    knownOembed('https://youtu.be/abcdefghijk'),
    'https://www.youtube.com/oembed?url=https%3A%2F%2Fyoutu.be%2Fabcdefghijk&format=json',
  );
  assert.equal(knownOembed('https://youtube.com.a.example/watch?v=1'), undefined);
});
