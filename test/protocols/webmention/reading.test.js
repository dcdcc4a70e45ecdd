import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'cheerio';
import fc from 'fast-check';
import { cleanReading, RESPONSE_LENGTHS } from '../../../dist/core/responses/sanitize.js';
import { readSource } from '../../../dist/protocols/webmention/read-source.js';

const TARGET = 'https://blog.example/notes/hello';
const SOURCE = 'https://ada.example/posts/1';
const LINK = `<a href="${TARGET}">it</a>`;

const link = (property, url = TARGET) => `<a class="u-${property}" href="${url}"></a>`;
const entry = (inside, id = '') => `<div class="h-entry" id="${id}">${inside}</div>`;
const content = (html) => `<div class="e-content">${html}</div>`;
const reply = (inside) => entry(link('in-reply-to') + inside);

function read(body, page = {}) {
  return readSource({ page: { url: SOURCE, text: body, format: 'html', ...page }, target: TARGET });
}

function check(rows) {
  for (const [html, expected, page] of rows) {
    const { reading } = read(html, page);
    const actual = Object.fromEntries(Object.keys(expected).map((name) => [name, reading?.[name]]));
    assert.deepEqual(actual, expected, html);
  }
}

test('only a real link to the very target counts', () => {
  const linked = [
    [LINK],
    [`<A HREF=" ${TARGET}\n">it</A>`],
    [`<img src="${TARGET}">`],
    [`<video src="${TARGET}"></video>`],
    ['<base href="https://blog.example/notes/"><a href="hello">it</a>'],
    ['<a href="//blog.example/notes/hello">it</a>'],
    [JSON.stringify({ deep: [{ url: TARGET }] }), { format: 'json' }],
    ['<a href="https://blog.example/notes/he%6c%6Co">it</a>'],
    [`See ${TARGET}.`, { format: 'text' }],
  ];
  for (const [body, page] of linked) assert.equal(read(body, page).reading?.type, 'mention', body);
  const unlinked = [
    [''],
    [`<p>${TARGET}</p>`],
    [`<!-- ${LINK} -->`],
    [`<script>'${LINK}'</script><textarea>${LINK}</textarea><template>${LINK}</template>`],
    [`<a href="${TARGET}-2">it</a><a href="${TARGET}/">it</a><a href="https://else.example/?${TARGET}">it</a>`],
    [JSON.stringify({ text: `See ${TARGET}`, [TARGET]: 1 }), { format: 'json' }],
    [`["${TARGET}"`, { format: 'json' }],
    ['Nothing', { format: 'text' }],
  ];
  for (const [body, page] of unlinked) assert.equal(read(body, page), 'unlinked', body);
  assert.equal(read(`<meta http-equiv="Status" content="410 Gone">${LINK}`), 'gone');
});

test('the type of a response', () => {
  const rsvp = (answer) => `<data class="p-rsvp" value="${answer}"></data>`;
  check([
    [reply(content('Yes')), { type: 'reply', html: 'Yes' }],
    [entry(link('like-of') + content('Liked')), { type: 'like', html: '' }],
    [entry(link('repost-of') + link('like-of')), { type: 'repost' }],
    [entry(link('bookmark-of')), { type: 'bookmark' }],
    [reply(rsvp('Maybe')), { type: 'rsvp', rsvp: 'maybe' }],
    [reply(rsvp('perhaps')), { type: 'reply', rsvp: null }],
    [entry(`<div class="p-in-reply-to h-cite"><b class="p-name">Hi</b>${link('url')}</div>`), { type: 'reply' }],
    [entry(link('like-of', 'https://else.example/') + content(LINK)), { type: 'mention', html: 'it' }],
    [entry(link('in-reply-to', 'https://else.example/') + rsvp('yes') + LINK), { type: 'mention', rsvp: null }],
    [`<div class="post\n\th-entry">${link('like-of')}<a href="//">broken</a></div>`, { type: 'like' }],
    [`<title>A page</title>${LINK}`, { type: 'mention', title: 'A page' }],
    [
      `<div class="hentry"><h1 class="entry-title">Old</h1><p class="entry-content">On ${LINK}</p></div>`,
      { type: 'mention', title: 'Old', html: 'On it' },
    ],
  ]);
});

test('which entry speaks', () => {
  const comment = `<div class="p-comment h-entry">${link('like-of')}</div>`;
  check([
    [entry(content('Other')) + reply(content('Ours')), { html: 'Ours' }],
    [reply(content('One')) + reply(content('Two') + link('url', SOURCE)), { html: 'Two' }],
    [
      entry(content('Post') + entry(link('in-reply-to') + content('Comment'), 'c2')),
      { type: 'reply', html: 'Comment' },
      { url: `${SOURCE}#c2` },
    ],
    [entry(content('Post') + comment), { type: 'mention', html: 'Post' }],
    [`<title>Home</title>${entry(content('A'))}${entry(content('B'))}${LINK}`, { title: 'Home', html: '' }],
  ]);
});

test('the author', () => {
  const card = '<a class="p-author h-card" href="/"><img src="me.png" alt="">Ada</a>';
  const ada = { authorName: 'Ada', authorUrl: 'https://ada.example/' };
  check([
    [reply(card), ada],
    [`<div class="h-feed">${card}${reply('')}</div>`, ada],
    [reply('<i class="p-author">Ada</i>'), { authorName: 'Ada', authorUrl: '' }],
    [`${reply(link('author', '/'))}<a class="h-card" href="/">Ada</a>`, ada],
    [`<link rel="author" href="/">${reply('')}<a class="h-card" href="/">Ada</a>`, ada],
    [
      reply('<a class="p-author h-card" href="javascript:alert(1)">A\u202Ed\na</a>'),
      { authorName: 'Ad a', authorUrl: '' },
    ],
    [reply(''), { authorName: '', authorUrl: '' }],
  ]);
  assert.equal(read(reply(link('author', '/about'))).authorPage, 'https://ada.example/about');
  assert.equal(read(reply(card)).authorPage, undefined);
});

test('title, text and date', () => {
  const dated = (value) => reply(`<time class="dt-published" datetime="${value}"></time>`);
  check([
    [reply(`<h1 class="p-name">Tea</h1>${content('On tea')}`), { title: 'Tea', html: 'On tea' }],
    [reply(`<b class="p-name">On te…</b>${content('On tea')}`), { title: '' }],
    [reply('<div class="p-name e-content"><p>It&nbsp;is</p><p>so<img src="a.png"> good</p></div>'), { title: '' }],
    [reply('<p class="p-content">1 &lt; 2 &lt;b&gt;</p>'), { html: '1 &lt; 2 &lt;b&gt;' }],
    [reply('<p class="p-summary">In short</p>'), { html: 'In short' }],
    [reply('<p class="p-name">Only a name</p>'), { title: 'Only a name' }],
    [dated('2024-03-01 09:30:00+0100'), { publishedAt: Date.parse('2024-03-01T08:30:00Z') }],
    [dated('2999-01-01'), { publishedAt: null }],
    [dated('soon'), { publishedAt: null }],
    [reply(content('お茶 🍵')), { html: 'お茶 🍵' }],
  ]);
});

test('posts as WordPress themes and plug-ins mark them up', () => {
  const [title, text] = ['<h1 class="entry-title">Tea</h1>', `<div class="entry-content">On ${LINK}</div>`];
  const time = (classes, day = 1) => `<time class="${classes}" datetime="2024-03-0${day}T09:30:00+00:00">March</time>`;
  const byline = '<span class="byline">By <a href="/author/ada/" rel="author">Ada</a></span>';
  const vcard = '<span class="author vcard"><a class="url fn n" href="/author/ada/">Ada</a></span>';
  const post = (inside, classes = 'post hentry') => `<article class="${classes}">${title}${inside}</article>`;
  const whole = time('entry-date published') + time('updated', 2) + vcard;
  const expected = { title: 'Tea', html: 'On it', authorName: 'Ada', publishedAt: Date.parse('2024-03-01T09:30:00Z') };
  check(
    [
      post(text + time('updated') + byline),
      post(text + whole),
      post(`${text}<abbr class="published" title="2024-03-01T09:30:00+0000">March</abbr>${byline}`),
      post(text + whole, 'hentry h-entry'),
      post(entry(content(`On ${LINK}`)) + whole),
      post(`<div class="entry-content">${entry(content(`On ${LINK}`))}</div>${whole}`),
      `<body class="h-entry">${post(text + whole)}`,
      `<h1 class="wp-block-post-title">Tea</h1>${text}<div class="wp-block-post-date">${time('')}</div>
       <p class="wp-block-post-author__name">Ada</p>`,
    ].map((html) => [html, expected]),
  );
  const quoting = `<div class="entry-content">On ${LINK}${entry(`<i class="p-author">Bo</i>${content('')}`)}</div>`;
  check([[post(quoting + whole), { authorName: 'Ada' }]]);
});

test('a content warning, and what is none', () => {
  const summary = (text, more = '') => `<p class="p-summary ${more}">${text}</p>`;
  const [words, title] = [content('Food is served at noon'), '<h1 class="p-name">Lunch</h1>'];
  check([
    [reply(summary('Food') + words), { warning: 'Food', html: 'Food is served at noon' }],
    [reply(summary('Eating', 'p-name') + words), { warning: 'Eating', title: '' }],
    [reply(title + summary('CW: food') + words), { warning: 'CW: food' }],
    [reply(`<details><summary>Food</summary>${words}</details>`), { warning: 'Food' }],
    [reply(content('<details><summary>Food</summary>Noon</details>')), { warning: 'Food' }],
    [reply(title + summary('When we eat') + words), { warning: '' }],
    [reply(summary('Food is […]') + words), { warning: '' }],
    [reply(summary('Food')), { warning: '', html: 'Food' }],
    [
      reply(`${words}<details><summary>1 comment</summary><div class="h-cite">${words}</div></details>`),
      { warning: '' },
    ],
  ]);
});

test('the other addresses of a response', () => {
  const copy = 'https://social.example/@ada/1';
  const shared = ['social.example/@ada', 'fed.brid.gy/', 'brid.gy/publish/mastodon', 'news.indieweb.org/en'];
  check([
    [reply(link('url', SOURCE) + link('syndication', copy)), { aliases: [copy] }],
    [reply(link('url', copy)), { aliases: [copy] }],
    [reply(link('url u-author', '/about') + link('url') + link('syndication', 'mailto:a@b.example')), { aliases: [] }],
    [reply(shared.map((address) => link('syndication', `https://${address}`)).join('')), { aliases: [] }],
  ]);
});

test('line breaks that only a style shows are kept', () => {
  const lines = '\n One &lt;\n<b>two</b>\n<b>three</b>\n';
  const html = 'One &lt;<br /><b>two</b><br /><b>three</b>';
  check([
    [reply(content(`<div style="white-space: pre">${lines}</div>`)), { html: `<p>${html}</p>` }],
    [reply(`<div class="p-content p-name" style="color:red;white-space:pre-wrap">${lines}</div>`), { html, title: '' }],
    [
      reply(`<div style="white-space:pre-line">${content('<p>a\nb</p>\n<p>c</p>')}</div>`),
      { html: '<p>a<br />b</p><p>c</p>' },
    ],
    [reply(content('a\nb')), { html: 'a\nb' }],
  ]);
});

test('content keeps its words and plain formatting', () => {
  const cleaned = (html, expected) => [reply(content(html)), { html: expected }];
  check([
    cleaned('<p class="h-card" style="x" onclick="x">A <em>b</em></p><script>x</script>', '<p>A <em>b</em></p>'),
    cleaned('<a href="/2" target="x">a</a>', '<a href="https://ada.example/2" rel="nofollow ugc noreferrer">a</a>'),
    cleaned('<a href="javascript:x">a</a><a href="https://ada.example/hidden"> </a>b', 'a b'),
    cleaned('a<b> </b>b', 'a b'),
    cleaned('<a>a</a><b>b</b>c', 'a<b>b</b>c'),
    cleaned('Nice <img src="e.png" alt="<smile>">', 'Nice &lt;smile&gt;'),
    cleaned('<h1>Big</h1><div>Line</div><form><input></form>', '<p>Big</p><p>Line</p>'),
    cleaned('<img src="pixel.gif"><iframe src="x">a</iframe><style>b</style>', ''),
  ]);
});

const BLANK = { type: 'reply', rsvp: null, authorName: '', authorUrl: '', title: '', html: '', publishedAt: null };

test('lengths are bounded', () => {
  const long = 'x'.repeat(20_000);
  const reading = cleanReading({ ...BLANK, authorName: long, title: long, html: `<p>${long}</p>` });
  assert.deepEqual(
    [reading.authorName.length, reading.title.length, reading.html.length],
    [RESPONSE_LENGTHS.name, RESPONSE_LENGTHS.title, RESPONSE_LENGTHS.text],
  );
  assert.deepEqual(cleanReading(reading), reading);
  assert.equal(cleanReading({ ...BLANK, type: 'mention', html: long }).html.length, RESPONSE_LENGTHS.excerpt);
  const heavy = '<strong>a</strong>'.repeat(RESPONSE_LENGTHS.markup / 10);
  assert.equal(cleanReading({ ...BLANK, html: heavy }).html, 'a'.repeat(RESPONSE_LENGTHS.markup / 10));
});

test('no tag soup gets an attribute or a loading element through, or gets out of its box', () => {
  const tags = 'a p li ul div h1 b pre svg math table td select noscript style script textarea xmp img article'.split(
    ' ',
  );
  const attributes = [
    '',
    ' href="https://a.example/"',
    ' href="java\nscript:x"',
    ' src=x onerror=x',
    ' alt="</i><hr>"',
  ];
  const piece = fc.oneof(
    fc.tuple(fc.constantFrom(...tags), fc.constantFrom(...attributes)).map(([tag, rest]) => `<${tag}${rest}>`),
    fc.constantFrom(...tags).map((tag) => `</${tag}>`),
    fc.constantFrom('text', '<b>'.repeat(9), '<', '>', '"', '<!--', '-->', '&lt;hr&gt;', '&#1;', '<![CDATA[', '\u0000'),
  );
  const property = fc.property(fc.array(piece, { maxLength: 30, size: 'max' }), (pieces) => {
    const { html } = cleanReading({ ...BLANK, html: pieces.join('') });
    const $ = load(`<article><div>${html}</div></article><footer>after</footer>`);
    assert.equal($('body').children().length, 2);
    assert.equal($('body > article > *').length, 1);
    assert.equal($('body > footer').html(), 'after');
    for (const { name, attribs } of $('article > div *').toArray()) {
      assert.match(name, /^(a|b|i|li|p|pre|ul)$/);
      assert.deepEqual(
        { ...attribs },
        name === 'a' ? { href: 'https://a.example/', rel: 'nofollow ugc noreferrer' } : {},
      );
    }
  });
  fc.assert(property, { seed: 7, numRuns: 1000 });
});

test("another StarPunk's cards and footnote marks are not its author's words", () => {
  const card = `<blockquote class="link-card alone"><div><p>${LINK}</p><p>Our own text</p></div></blockquote>`;
  const mark = '<sup class="footnote-ref"><a href="#n1-fn-1">1</a></sup>';
  check([[entry(content(`<p>Worth reading${mark}: ${LINK}</p>${card}`)), { html: 'Worth reading: it' }]]);
});

test('a response says what its page says', () => {
  const cleaned = (html) => cleanReading({ ...BLANK, type: 'reply', html }).html;
  const kept = '10<sup>6</sup><ol start="3"><li>c</li></ol><details><summary>Who</summary>She</details>';
  assert.equal(cleaned(kept), kept);
  const power = '<msup><mn>10</mn><mn>6</mn></msup><annotation encoding="application/x-tex">10^6</annotation>';
  assert.equal(
    cleaned(`<math><semantics>${power}</semantics></math> <math><mi>x</mi></math>`),
    '<code>$10^6$</code> x',
  );
});
