import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'cheerio';
import fc from 'fast-check';
import { HTML_LENGTHS, MAX_MEDIA } from '../../../dist/core/reader/clean/html.js';
import { cleanPost, POST_LIMITS } from '../../../dist/core/reader/clean/post.js';
import { postOf } from '../../support/reader.js';

const FEED = { kind: 'feed', address: 'https://ada.example/feed' };
const PAGE = 'https://ada.example/posts/reeds';
const post = (rest) => postOf(FEED, 'reeds', rest);
const clean = async (html, rest) => (await cleanPost(post({ html, ...rest }))).html;
const image = (name, rest = '') => `<img src="https://ada.example/${name}" alt=""${rest} />`;

const CASES = {
  'script, styles, classes, ids and forms go': [
    ['<p class="flash" id="main" style="position:fixed" onclick="a()">Hi<script>a()</script></p>', '<p>Hi</p>'],
    ['<style>p{}</style><link rel="prefetch" href="/a"><meta http-equiv="refresh" content="0"><base href="/">a', 'a'],
    ['<form action="/admin" name="cookie">Join <input name="a"><button>Go</button></form>', '<div>Join </div>'],
    ['<a href="javascript:a()">a</a><a href=" jav&#9;ascript:a()">b</a>', '<span>a</span><span>b</span>'],
    ['<a href="https://u:p@b.example/">a</a><a href="data:text/html,a">b</a>', '<span>a</span><span>b</span>'],
    ['<a href="/a" ping="/b" target="_top" download>a</a>', '<a href="https://ada.example/a">a</a>'],
    ['<p hidden>a</p><span style="color:red; display: none">b</span>c', 'c'],
  ],
  'headings keep their order, below the page and the title': [
    ['<h1>a</h1><h2>b</h2><h5>c</h5>', '<h3>a</h3><h4>b</h4><h5>c</h5>'],
    ['<h4 id="a">a<a href="#a">#</a></h4>', '<h3>a<span></span></h3>'],
  ],
  'what makes an article readable stays': [
    ['<ol start="3" reversed><li>a</li></ol><dl><dt>a</dt><dd>b</dd></dl>'],
    ['<table tabindex="0"><tr><th colspan="2">a</th></tr><tr><td>1</td><td>2</td></tr></table>'],
    ['<pre tabindex="0"><code>a  &lt;b&gt;\n  c</code></pre>'],
    ['<figure><blockquote>a</blockquote><figcaption><cite>b</cite></figcaption></figure>'],
    ['<p lang="ja"><ruby>葦<rp>(</rp><rt>あし</rt><rp>)</rp></ruby> 10<sup>6</sup> <del>a</del></p>'],
    ['<details><summary>a</summary>b</details><a href="mailto:ada@ada.example">c</a>'],
    ['<p>שלום</p><p dir="ltr">a</p>', '<p dir="auto">שלום</p><p dir="ltr">a</p>'],
    [
      '<table><tr><td>a</td></tr><tr><td>b</td></tr></table>',
      '<div><div><div>a</div></div><div><div>b</div></div></div>',
    ],
  ],
  'links within the post lead to ids of ours, and others to its page': [
    [
      `<a id="r" href="${PAGE}/#fn%3A1">1</a><p id="fn:1">a <a href="#r">↩</a></p><p id="unused">b</p>`,
      '<a href="#at-1" id="at-2">1</a><p id="at-1">a <a href="#at-2">↩</a></p><p>b</p>',
    ],
    ['<a href="#n">1</a><a name="n"></a>', '<a href="#at-1">1</a><span id="at-1"></span>'],
    ['<a href="#main">a</a>', `<a href="${PAGE}#main">a</a>`],
  ],
  'a link that Mastodon shortened stays short': [
    [
      '<a href="https://b.example/long"><span class="invisible">https://</span><span class="ellipsis">b.example/l</span><span class="invisible">ong</span></a>',
      '<a href="https://b.example/long">b.example/l…</a>',
    ],
  ],
  'a picture gets one real address': [
    ['<img src="../a.png" width="600px" height="400">', image('a.png', ' width="600" height="400"')],
    ['<img src="data:image/gif;base64,R0" data-src="/a.png" width="1" height="1">', image('a.png')],
    ['<img src="/wait.gif" data-lazy-src="/a.png"><noscript><img src="/a.png"></noscript>', image('a.png')],
    ['<img class="lazy"> <noscript>Turn script on <img src="/a.png"></noscript>', image('a.png')],
    ['<img src="/s" srcset="/w_3,c/l 3000w, /w_1,c/m 1200w,/s 300w">', image('w_1,c/m')],
    ['<img srcset="/a, /b 2x, /c 3x">', image('b')],
    ['<picture><source srcset="/dark" media="(prefers-color-scheme: dark)"><img src="/a"></picture>', image('a')],
    ['<picture><source srcset="/a 400w, /b 800w"><img></picture>', image('b')],
    ['<img src="file:///a.png" alt="A reed">', 'A reed'],
  ],
  'a picture that is written into the post is left on its page, and an icon goes': [
    [
      `<img src="data:image/png;base64,${'A'.repeat(5000)}" alt="Plot">`,
      `<a href="${PAGE}">Plot (on the post’s page)</a>`,
    ],
    [`<svg>${'<text>a</text>'.repeat(20)}</svg>`, `<a href="${PAGE}">A picture (on the post’s page)</a>`],
    ['<svg width="234pt"><path d="M0"/></svg>', `<a href="${PAGE}">A picture (on the post’s page)</a>`],
    ['a<svg><title>Link</title><path d="M0"/></svg>', 'a'],
  ],
  'emoji stay small, and trackers go': [
    ['<img class="wp-smiley" src="/a.png" alt="🙂">', '🙂'],
    ['<img class="custom emoji" src="/a" width="128">', image('a', ' class="post-emoji"')],
    ['a<img src="/t" width="1" height="1"><img src="/t" style="width:0px;height:0px">', 'a'],
    ['a<img src="https://feeds.feedburner.com/~r/ada/~4/b"><img src="https://pixel.wp.com/b.gif">', 'a'],
  ],
  'an embed becomes a link, and a player waits for a tap': [
    ['<iframe src="//v.example/1" title="A talk" srcdoc="a"></iframe>', '<a href="https://v.example/1">A talk</a>'],
    [
      '<video autoplay preload="auto" poster="/p"><source src="/a.ogv"><source src="/a.mp4"><track src="/t">No</video>',
      '<video src="https://ada.example/a.mp4" poster="https://ada.example/p" controls preload="none"></video>',
    ],
    [
      '<audio src="/a.mp3" autoplay></audio>',
      '<audio src="https://ada.example/a.mp3" controls preload="none"></audio>',
    ],
  ],
};

for (const [name, cases] of Object.entries(CASES)) {
  test(name, async () => {
    for (const [given, expected = given] of cases) {
      assert.equal(await clean(given), expected);
      assert.equal(await clean(expected), expected, 'cleaning again changes nothing');
    }
  });
}

test('a formula is typeset anew, so none of their MathML stays', async () => {
  const html = await clean('<math href="javascript:a()"><msup id="main"><mn>10</mn><mn>6</mn></msup></math>');
  assert.match(html, /^<math>.*<msup.*10.*6/);
  assert.doesNotMatch(html, /href|id=/);
  const tex = String.raw`\href{javascript:a()}{a} \label{main} \text{<img src=a>}`;
  assert.equal(load(await clean(`<script type="math/tex">${tex}</script>`))('[href], [id], img').length, 0);
});

test('TeX that a page leaves to a script or a picture is typeset, but not money or code', async () => {
  const $ = load(await clean(String.raw`So \(x\), \[y^2\] and $$z=1$$ <img class="latex" src="/l" alt="\pi">`));
  const formulas = [...$('math')].map((math) => [$('annotation', math).text(), math.attribs.display]);
  assert.deepEqual(formulas.join(' '), String.raw`x, y^2,block z=1,block \pi,`);
  const plain = String.raw`$$ or $$$, $5 and $10 \[1\] <code>\(a\)</code>`;
  assert.equal(await clean(plain), plain);
});

test('no order of tags lets a post out of its frame', async () => {
  const names = 'div li ul dd dl p a h2 h3 table tr td tbody caption details summary ruby rt b section form'.split(' ');
  const tags = names.flatMap((name) => [`<${name} href="/">a`, `<${name}>`, `</${name}>`]);
  const escapes = ['<div><li><div><li>a', '<h2><div><h2><b></b><span><h3>a', '<table><div><table>a', '<dd><div><dd>a'];
  const soup = fc.array(fc.constantFrom(...tags), { maxLength: 30, size: 'max' }).map((all) => all.join(''));
  const staysIn = async (given) => {
    const $ = load(`<ul><li><details><div id="frame">${await clean(given)}<hr id="end"></div></details></li></ul>`);
    assert.equal($('details > #frame #end').length, 1);
  };
  await fc.assert(fc.asyncProperty(soup, staysIn), { numRuns: 500, seed: 1, examples: escapes.map((one) => [one]) });
});

test('a post that is too long or too tangled is cut, and leads to its page', async () => {
  const rest = `<p><a href="${PAGE}">Read the rest on its page</a></p>`;
  const long = await clean(`<blockquote>${'<p>A reed bends.</p>'.repeat(20_000)}</blockquote>`);
  assert.ok(long.endsWith(`</blockquote>${rest}`) && long.length < HTML_LENGTHS.kept + 200);
  assert.equal(await clean('<img src="/a">'.repeat(MAX_MEDIA + 1)), image('a').repeat(MAX_MEDIA) + rest);
  assert.equal(await clean(`${'<div>'.repeat(20_000)}Deep &amp; <b>down`), `<p>Deep &amp; down</p>${rest}`);
});

test('every field is bounded and every address checked, also in what a post cites', async () => {
  const [long, bad] = ['a'.repeat(50_000), 'javascript:a()'];
  const hostile = post({
    key: long,
    url: bad,
    author: { account: bad, name: long, handle: `\u202E${long}`, url: bad, faceUrl: bad },
    title: long,
    html: '<script>a()</script>',
    publishedAt: 1e18,
    editedAt: Number.NaN,
    language: '"><b>',
    warning: long,
    coverUrl: bad,
    link: bad,
    attachments: [
      { kind: 'photo', url: bad, alt: '' },
      { kind: 'video', url: PAGE, alt: long, posterUrl: bad, width: -1, seconds: 1 / 0 },
    ],
    poll: { options: Array(1000).fill({ name: 'a', votes: -1 }), endsAt: 1e18 },
    emoji: { a: bad, '"><b>': PAGE, reed: PAGE },
    unknown: long,
  });
  const cleaned = await cleanPost({ ...hostile, quote: { url: bad, post: { ...hostile, quote: { url: PAGE } } } });
  for (const one of [{ ...cleaned, quote: undefined }, cleaned.quote.post]) {
    const json = JSON.stringify(one);
    assert.doesNotMatch(json, /script|<b>|\u202E|null|-1|quote/);
    assert.ok(json.length < 15_000 && one.publishedAt <= Date.now());
    assert.deepEqual([one.attachments.length, one.poll.options.length], [1, POST_LIMITS.options]);
    assert.deepEqual(one.emoji, { reed: PAGE });
  }
});

test('relative addresses start from the base that a feed gave', async () => {
  const cleaned = await cleanPost(post({ base: 'https://b.example/c/', html: '<a href="d">a</a>', coverUrl: 'e' }));
  assert.equal(cleaned.html, '<a href="https://b.example/c/d">a</a>');
  assert.equal(cleaned.coverUrl, 'https://b.example/c/e');
});

test('the line that stands in for a quote goes only if the quote shows', async () => {
  const html = 'So<span class="quote-inline"> RE: b</span>';
  assert.equal(await clean(html, { quote: { url: PAGE } }), 'So');
  assert.equal(await clean(html), 'So<span> RE: b</span>');
});
