import assert from 'node:assert/strict';
import test from 'node:test';
import { load } from 'cheerio';
import { openSite } from '../../support/site.js';

const cite = (properties) => ({
  type: ['h-cite'],
  properties: Object.fromEntries(Object.entries(properties).map(([name, value]) => [name, [value]])),
});
const FILM = { name: 'Dune', url: 'https://films.example/1', photo: 'https://films.example/1.jpg', content: 'Sand.' };

/** What a note is sent with, the text of its lines, and what it links to. */
const CASES = [
  [
    'a film from Sparkles',
    { summary: 'Wants to Watch Dune, 2021', progress: 'want', 'watch-of': cite({ ...FILM, published: '2021' }) },
    ['Wants to Watch Dune, 2021', 'Dune', 'Dune', 'Sand.'],
    ['.u-watch-of'],
  ],
  [
    'a book from Sparkles',
    { summary: 'Finished Reading Emma by J. A. - ★★★★', rating: 4, 'read-of': cite({ name: 'Emma', uid: 'isbn:1' }) },
    ['Finished Reading Emma by J. A. - ★★★★'],
  ],
  [
    'a listen from Micropublish',
    { 'listen-of': 'https://radio.example/9' },
    ['Listened to radio.example/9'],
    ['.u-listen-of'],
  ],
  ['food and drink from Micropublish', { ate: 'Soup', drank: '<b>Tea' }, ['Ate Soup', 'Drank <b>Tea']],
  [
    'a cite whose author is a card, beside a summary of the owner’s own',
    {
      summary: 'At last.',
      'read-status': 'reading',
      'read-of': cite({ name: 'Emma', author: cite({ name: 'J. A.' }) }),
    },
    ['Reading Emma by J. A.', 'At last.'],
  ],
  [
    'a flat cite from front matter',
    { 'review-of': { type: 'cite', name: 'A café', url: 'https://cafe.example/' }, rating: '3.5' },
    ['Review of A café', '★★★½☆'],
    ['.u-review-of'],
  ],
  ['a rating on another scale', { 'eat-of': 'Pie', rating: '4', best: '10' }, ['Ate Pie', 'Rating: 4/10']],
  [
    'a copy',
    { content: 'Hi', syndication: 'https://www.b.example/@a/1' },
    ['Hi', 'Also on b.example'],
    ['.u-syndication'],
  ],
  ['a rating in words', { content: 'Hm', rating: '<i>so-so' }, ['Rating: <i>so-so', 'Hm']],
  [
    'a reply that brings its context along',
    { 'in-reply-to': cite({ url: 'https://a.example/1', author: 'A', content: { html: '<p>Tea <b>now</b>?</p>' } }) },
    ['In reply to a.example/1 by A', 'A', 'Tea now?'],
    ['.u-in-reply-to'],
  ],
  ['a cite with a script for an address', { 'like-of': cite({ name: 'X', url: 'javascript:alert(1)' }) }, ['Liked X']],
];

test('a note says what it responds to or tells of', async (t) => {
  const site = await openSite(t);
  for (const [name, properties, lines, links = []] of CASES) {
    await t.test(name, async () => {
      const $ = load((await site.publish(properties)).html);
      assert.deepEqual(
        $('p')
          .toArray()
          .map((p) => $(p).text()),
        lines,
      );
      assert.deepEqual(
        $('.context a')
          .toArray()
          .map(({ attribs }) => `.${attribs.class}`),
        links,
      );
      assert.equal($('img, b').length, 0);
    });
  }
});
