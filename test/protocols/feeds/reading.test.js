import assert from 'node:assert/strict';
import { test } from 'node:test';
import iconv from 'iconv-lite';
import { UserError } from '../../../dist/base/errors.js';
import { escapeHtml } from '../../../dist/base/text.js';
import { feedTime } from '../../../dist/protocols/feeds/reading/dates.js';
import { readFeed } from '../../../dist/protocols/feeds/reading/read-feed.js';

const url = 'https://f.example/blog/feed.xml';
const read = (body, { contentType, limit } = {}) => readFeed({ body: Buffer.from(body), url, contentType }, limit);
const rss = (items, head = '') =>
  `<rss><channel><title>F</title><link>https://f.example/</link>${head}${items.map((item) => `<item>${item}</item>`).join('')}</channel></rss>`;
const atom = (entry, attributes = '') => `<feed ${attributes}><title>F</title><entry>${entry}</entry></feed>`;
const postIn = async (feed) => (await read(feed)).posts[0];
const titlesIn = async (feed, options) => (await read(feed, options)).posts.map(({ title }) => title);
const described = (html) => `<description>${escapeHtml(html)}</description>`;

function assertHas(actual, expected) {
  const shown = Object.fromEntries(Object.keys(expected).map((name) => [name, actual[name]]));
  assert.deepEqual(JSON.parse(JSON.stringify(shown)), JSON.parse(JSON.stringify(expected)));
}

test('RSS 2.0', async () => {
  const item = `<guid>7</guid><link>/tea</link><title>Tea &amp; cake</title><author>a@f.example (Ada)</author>
    <pubDate>Tue, 05 Mar 24 08:09:10 EST</pubDate>${described('Short')}<content:encoded><![CDATA[<p>Long</p>]]></content:encoded>`;
  const feed = await read(rss([item], '<ttl>90</ttl><language>de</language><image><url>i.png</url></image>'));
  assertHas(feed, { title: 'F', home: 'https://f.example/', iconUrl: 'https://f.example/blog/i.png', ttlMinutes: 90 });
  assertHas(feed.posts[0], {
    key: '7',
    url: 'https://f.example/tea',
    title: 'Tea & cake',
    html: '<p>Long</p>',
    publishedAt: Date.UTC(2024, 2, 5, 13, 9, 10),
    language: 'de',
    author: { account: '', name: 'Ada', handle: '', url: feed.home, faceUrl: feed.iconUrl },
  });
});

test('RSS 1.0', async () => {
  const feed = await read(`<rdf:RDF><channel><title>F</title><sy:updatePeriod>daily</sy:updatePeriod>
    <sy:updateFrequency>2</sy:updateFrequency></channel>
    <item rdf:about="urn:1"><title>One</title><dc:date>2024-03-05</dc:date></item></rdf:RDF>`);
  assert.equal(feed.ttlMinutes, 720);
  assertHas(feed.posts[0], { key: 'urn:1', title: 'One', publishedAt: Date.UTC(2024, 2, 5) });
});

test('Atom', async () => {
  const entry = `<id>urn:1</id><title>Vec&lt;T&gt; caf&eacute;</title><link href="one"/><thr:in-reply-to href="https://o.example/q"/>
    <published>2024-03-05T08:00:00Z</published><updated>2024-03-06T08:00:00Z</updated>
    <content type="xhtml" xml:base="2024/" xml:lang="fr"><div>A <em>b</em></div></content>`;
  assertHas(await postIn(atom(entry, 'xml:base="posts/"')), {
    url: 'https://f.example/blog/posts/one',
    base: 'https://f.example/blog/posts/2024/',
    title: 'Vec<T> café',
    html: '<div>A <em>b</em></div>',
    editedAt: Date.UTC(2024, 2, 6, 8),
    language: 'fr',
    parent: { url: 'https://o.example/q' },
  });
  const bare = await postIn(atom('<id>https://f.example/1</id><content><![CDATA[<p>Hi</p>]]></content>'));
  assertHas(bare, { url: 'https://f.example/1', html: '<p>Hi</p>', publishedAt: 0 });
  assert.equal((await postIn(atom('<summary>a &lt;b> c</summary>'))).html, '<p>a &lt;b&gt; c</p>');
  assert.equal(
    (await postIn(atom('<content mode="base64" type="text/html">PHA+SGk8L3A+</content>'))).html,
    '<p>Hi</p>',
  );
  const prefixed = '<a:feed xmlns:a="http://www.w3.org/2005/Atom"><a:entry><a:title>One</a:title></a:entry></a:feed>';
  assert.deepEqual(await titlesIn(prefixed), ['One']);
});

test('CDATA beside tags', async () => {
  const code = await postIn(atom('<content type="xhtml"><pre><![CDATA[a<b]]></pre></content>'));
  assert.equal(code.html, '<pre>a&lt;b</pre>');
  assert.equal((await postIn(rss(['<description><![CDATA[<p>a</p>]]><hr/></description>']))).html, '<p>a</p><hr/>');
});

test('JSON Feed', async () => {
  const item = { id: 1, url: '/1', content_text: 'a <b>\nc', external_url: 'https://o.example/' };
  const feed = { version: '1.1', title: 'F', authors: [{ name: 'Ada' }], items: [null, item] };
  const { posts } = await read(`\uFEFF${JSON.stringify(feed)}`);
  assert.deepEqual([posts.length, posts[0].author.name], [1, 'Ada']);
  assertHas(posts[0], {
    key: '1',
    url: 'https://f.example/1',
    html: '<p>a &lt;b&gt;<br>c</p>',
    link: item.external_url,
  });
});

test('a page with an h-feed', async () => {
  const feed =
    await read(`<html lang="en"><title>Ada's</title><div class="h-feed"><a class="p-author h-card" href="/">Ada</a>
    <div class="h-entry"><a class="u-url p-name" href="old">Old</a><time class="dt-published">2024-03-01</time></div>
    <div class="h-entry"><a class="u-url" href="new"></a><p class="p-name e-content">Yes</p><img class="u-photo" src="p.jpg" alt="Tea">
      <a class="u-in-reply-to" href="https://o.example/q"></a><time class="dt-published">2024-03-05</time>
      <div class="p-comment h-entry"><p class="e-content">A comment</p></div></div></div>`);
  assert.deepEqual([feed.title, feed.posts.map(({ title }) => title)], ["Ada's", ['', 'Old']]);
  assert.equal(feed.posts[0].author.name, 'Ada');
  assertHas(feed.posts[0], {
    key: 'https://f.example/blog/new',
    html: 'Yes',
    parent: { url: 'https://o.example/q' },
    attachments: [{ kind: 'photo', url: 'https://f.example/blog/p.jpg', alt: 'Tea' }],
  });
});

test('encodings, also where they are mislabelled', async () => {
  const cases = [
    ['Чай и пирог', 'windows-1251', 'windows-1251', 'ISO-8859-1'],
    ['Чай и пирог', 'koi8-r', '', 'koi8-r'],
    ['Чай и пирог', 'utf8', 'iso-8859-1', 'ISO-8859-1'],
    ['Чай и пирог', 'utf-16', 'utf-8', 'utf-8'],
    ['Чай и пирог', 'utf-16be', 'utf-16', ''],
    ['お茶とケーキ', 'shift_jis', 'Shift_JIS', 'utf-8'],
    ['It’s a café', 'windows-1252', 'utf-8', 'utf-8'],
    ['It’s a café', 'windows-1252', 'iso-8859-1', ''],
  ];
  for (const [title, encoding, declared, served] of cases) {
    const body = iconv.encode(
      `<?xml version="1.0" encoding="${declared}"?>${rss([`<title>${title}</title>`])}`,
      encoding,
    );
    assert.deepEqual(await titlesIn(body, { contentType: `text/xml; charset=${served}` }), [title], encoding);
  }
  assert.deepEqual(await titlesIn(rss(['<title>Itâ€™s a cafÃ©</title>'])), ['It’s a café']);
  assert.deepEqual(await titlesIn(rss(['<title>It&#146;s “Ã©”</title>'])), ['It’s “Ã©”']);
});

test('ill-formed XML loses no other item', async () => {
  const feed = rss([
    '<title>R&D&nbsp;\u0008&#0;1</title>',
    '<title>2</title><description>a<br>b</i></description>',
    `<title>Deep</title>${'<b>'.repeat(100_000)}`,
    '<title>3</title><description>a <!-- b</description>',
    '<title>4</title><description><![CDATA[a</description>',
    '<title>5</title>',
    '<title>Cut off</title>',
  ]);
  const text = `<br><b>Warning</b>: headers already sent\n<?xml version="1.0"?>${feed.slice(0, -30)}`;
  assert.deepEqual(await titlesIn(text), ['R&D\u00A01', '2', '3', '4', '5']);
  assert.deepEqual(await titlesIn(`<?xml version="1.0"?><html><body>${atom('<title>1</title>')}`), ['1']);
});

test('no entity is expanded', async () => {
  const doctype = '<!DOCTYPE rss [<!ENTITY one "1"><!ENTITY two SYSTEM "two.txt">]>';
  assert.deepEqual(await titlesIn(doctype + rss(['<title>&one; &two;</title>'])), ['&one; &two;']);
});

test('what is no feed is called so', async () => {
  const cases = [
    [' \n', /empty/],
    ['<!doctype html><html><body><textarea><rss><channel></channel></rss>', /web page/],
    ['<html><p class="h-entry">One post', /web page/],
    ['{"error": "Not found"}', /not a feed/],
    ['<urlset><url/></urlset>', /not a feed/],
    ['<rss><channel><title>F</title><item><title>O', /cut off/],
  ];
  for (const [body, words] of cases)
    await assert.rejects(read(body), (error) => error instanceof UserError && words.test(error.message));
  assert.deepEqual((await read(rss([]))).posts, []);
});

test('dates', () => {
  const noon = [
    'Tue, 5 Mar 2024 13:00 CET',
    'Di, 05 Mär 2024 13:00:00 +0100',
    'mar., 05 mars 2024 12:00:00 GMT',
    'Ter, 05 Mar 2024 09:00:00 -0300',
    'Tuesday, March 5, 2024 - 12:00',
    '2024-03-05 12:00:00 +0000 UTC',
    '05.03.2024 12:00',
    '05 Mar 2024 12:00:00 Nowhere',
    '1709640000',
  ];
  for (const text of noon) assert.equal(feedTime(text), Date.UTC(2024, 2, 5, 12), text);
  for (const text of ['', 'soon', 'Mon, 01 Jan 0001 00:00:00 +0000', '0001-01-01T00:00:00Z', '1970-01-01T00:00:00Z'])
    assert.equal(feedTime(text), undefined, text);
});

test('items that share a guid or a link are told apart, and keep their keys', async () => {
  const keysOf = async (items) => (await read(rss(items))).posts.map(({ key }) => key);
  const kinds = [
    (n) => `<guid>same</guid><link>/${n}</link>`,
    (n) => `<link>/same</link><title>${n}</title>`,
    (n) => `<link>/same</link><title>News</title>${described(`Text ${n}`)}`,
    (n) => described(`Text ${n}`),
  ];
  for (const item of kinds) {
    const [before, after] = [await keysOf([2, 1, 1].map(item)), await keysOf([3, 2].map(item))];
    assert.deepEqual([before.length, after[1], before.includes(after[0])], [2, before[0], false]);
  }
});

test('the latest posts are found at either end of a long feed', async () => {
  const item = (_, day) => `<title>${day}</title><pubDate>${new Date(Date.UTC(2000, 0, day)).toUTCString()}</pubDate>`;
  const items = Array.from({ length: 20_000 }, item);
  for (const list of [items, items.toReversed()])
    assert.deepEqual(await titlesIn(rss(list), { limit: 2 }), ['19999', '19998']);
});

test("a feed's title may come after thousands of categories", async () => {
  assert.equal((await read(`<feed>${'<category term="a"/>'.repeat(3000)}<title>F</title></feed>`)).title, 'F');
});

test('a podcast, a news site and YouTube', async () => {
  const episode = `<title>E</title><enclosure url="e.mp3?x" type="application/octet-stream"/><media:content url="e.mp3?x"/>
    <itunes:duration>1:02:03</itunes:duration><itunes:image href="e.jpg"/>`;
  assertHas(await postIn(rss([episode])), {
    attachments: [{ kind: 'audio', url: 'e.mp3?x', alt: '', seconds: 3723, posterUrl: 'e.jpg' }],
    coverUrl: undefined,
  });
  const sizes = [140, 460].map((width) => `<media:content width="${width}" url="p.jpg?w=${width}"/>`).join('');
  assertHas(await postIn(rss([`<title>N</title>${sizes}`])), { attachments: [], coverUrl: 'p.jpg?w=460' });
  const repeated = `<title>N</title>${described('<img src="/p.jpg">')}${sizes}`;
  assertHas(await postIn(rss([repeated])), { attachments: [], coverUrl: undefined });
  const video = `<title>V</title><media:group><media:content url="https://www.youtube.com/v/x" type="application/x-shockwave-flash"/>
    <media:thumbnail url="t.jpg"/><media:description>One\n"https://o.example/?a&amp;b"</media:description></media:group>`;
  assertHas(await postIn(atom(video)), {
    attachments: [],
    coverUrl: 't.jpg',
    html: '<p>One<br>&quot;<a href="https://o.example/?a&amp;b">https://o.example/?a&amp;b</a>&quot;</p>',
  });
});

test('Bluesky, Mastodon and made-up titles', async () => {
  const skeet =
    '<guid>at://did:plc:a/app.bsky.feed.post/1</guid><description>a &lt;p&gt;&#xA;b&#xA;&#xA;c</description>';
  assertHas(await postIn(rss([skeet])), { title: '', html: '<p>a &lt;p&gt;<br>b</p><p>c</p>' });
  const toot = `${described('<p><strong>Inhaltswarnung:</strong> Food</p><hr /><p>Cake</p>')}<media:content url="c.png" type="image/png">
    <media:rating>adult</media:rating><media:description>A cake</media:description></media:content>`;
  assertHas(await postIn(rss([toot], '<generator>Mastodon v4.3.0</generator>')), {
    warning: 'Food',
    html: '<p>Cake</p>',
    isSensitive: true,
    attachments: [{ kind: 'photo', url: 'c.png', alt: 'A cake', posterUrl: undefined }],
  });
  const titled = (title) => `<title>${title}</title>${described('<p>Tea is<br>ready now</p>')}`;
  const titles = ['Tea is ready now', 'Tea is re…', 'Tea is [...]', 'Tea'];
  const feed = rss(titles.map((title, index) => `<guid>${index}</guid>${titled(title)}`));
  assert.deepEqual(await titlesIn(feed), ['', '', '', 'Tea']);
});

test("a link blog's or a forum's post has its own address beside its link", async () => {
  for (const own of ['<guid>https://f.example/1</guid>', '<comments>https://f.example/1</comments>']) {
    const post = await postIn(rss([`<link>https://o.example/story</link>${own}`]));
    assertHas(post, { url: 'https://f.example/1', link: 'https://o.example/story' });
  }
});
