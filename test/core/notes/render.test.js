import assert from 'node:assert/strict';
import test from 'node:test';
import { load } from 'cheerio';
import fc from 'fast-check';
import { Urls } from '../../../dist/base/http/urls.js';
import { expandLinks } from '../../../dist/core/notes/links.js';
import { renderContent } from '../../../dist/core/notes/rendering/content.js';
import { MAX_TAG_LENGTH, MAX_TAGS } from '../../../dist/core/notes/tags.js';
import { previewNote } from '../../../dist/core/notes/writing/publishing.js';
import { openSite } from '../../support/site.js';

test('Markdown', () => {
  const rows = [
    ['a\nb', '<p>a<br />b</p>'],
    ['~~a~~ **b**', '<p><del>a</del> <strong>b</strong></p>'],
    ['Vec<String> and a < b', '<p>Vec&lt;String&gt; and a &lt; b</p>'],
    ['try the <h2> tag', '<p>try the &lt;h2&gt; tag</p>'],
    ['<h2> is *a* tag', '<p>&lt;h2&gt; is <em>a</em> tag</p>'],
    ['use <b> and close with `</b>`', '<p>use &lt;b&gt; and close with <code>&lt;/b&gt;</code></p>'],
    ['press <kbd onclick="x">K</kbd>', '<p>press <kbd>K</kbd></p>'],
    ['<script>alert(1)</script>', '<p>&lt;script&gt;alert(1)&lt;/script&gt;</p>'],
    ['<div><style>a{}</style></div>', '<div></div>'],
    ['<kbd>Vec<String></kbd>', '<p><kbd>Vec&lt;String&gt;</kbd></p>'],
    ['[a](javascript:alert(1))', '<p><a>a</a></p>'],
    ['<https://a.example/>', '<p><a href="https://a.example/">https://a.example/</a></p>'],
    ['a <!-- aside --> b', '<p>a  b</p>'],
    ['a <!-- b', '<p>a &lt;!-- b</p>'],
    ['the <img> and <source/> tags', '<p>the &lt;img&gt; and &lt;source/&gt; tags</p>'],
    ['<img>', '<p>&lt;img&gt;</p>'],
    ['<div><img> <img src="a.png"></div>', '<div>&lt;img&gt; <img alt="" src="a.png" /></div>'],
    ['@ada at a@b.example', '<p>@ada at <a href="mailto:a@b.example">a@b.example</a></p>'],
    ['- [x] *a*\n- b', '<ul>\n<li class="task">☑ <em>a</em></li>\n<li>b</li>\n</ul>'],
    ['# Title', '<h2 id="n-title">Title</h2>'],
    ['    code', '<pre tabindex="0"><code>code\n</code></pre>'],
    ['    <p>One</p>\n\n    <p>Two</p>', '<p>One</p><p>Two</p>'],
    ['a\u0010b&#1;c', '<p>abc</p>'],
    ['<span class="h-entry">a</span>', '<p><span>a</span></p>'],
  ];
  for (const [source, html] of rows) assert.equal(renderContent([source]).html, html, source);
});

test('HTML content is sanitised, and not read as Markdown', () => {
  const rows = [
    ['<p>*a* <b>b</b></p>', '<p>*a* <b>b</b></p>'],
    ['<script>x</script><img src="a.png" onerror="x">', '<img alt="" src="a.png" />'],
    ['<iframe src="https://v.example/1"></iframe>', '<a href="https://v.example/1">https://v.example/1</a>'],
    ['<a href="data:text/html,x">a</a>', '<a>a</a>'],
    ['</div></article><p>a', '<p>a</p>'],
  ];
  for (const [html, clean] of rows) assert.equal(renderContent([{ html }]).html, clean, html);
});

test('hashtags', () => {
  const rows = [
    ['#tea and (#Rain), #a_b #well-known.', 'tea Rain a_b well-known'],
    ['#чай #東京 #قهوة #हिन्दी 今日は#散歩', 'чай 東京 قهوة हिन्दी 散歩'],
    [
      "#здоров'я #ジョン・レノン ＃日記 #col·lecció #ג'ירפה #l'été",
      "здоров'я ジョン・レノン 日記 col·lecció ג'ירפה l'été",
    ],
    ["#cat's #Ankara'da '#quoted' #Do\u00ADnau", 'cat Ankara quoted Donau'],
    ['**#bold**\n#next', 'bold next'],
    ['#1 #2024 C# a#b &#35;x \\#escaped', ''],
    ['https://a.example/#frag https://a.example/x-#frag a.example/page#frag', ''],
    ['`#code` [#link](https://a.example/#x) <code>#raw</code>\n```\n#block\n```', ''],
    [`#${'a'.repeat(MAX_TAG_LENGTH + 1)}`, ''],
  ];
  for (const [source, tags] of rows) assert.equal(renderContent([source]).hashtags.join(' '), tags, source);
});

test('notes', async (t) => {
  const { context, publish } = await openSite(t, { BASE_URL: 'https://blog.example/b/' });
  const shown = async (source) => load(expandLinks((await publish(source)).html, context.urls));

  await t.test('tags are merged across case and Unicode form, and bounded', async () => {
    const category = ['Tea', '#café'.normalize('NFD'), 'https://friend.example/', '..', ' '];
    assert.deepEqual((await publish({ content: '#tea #CAFÉ #new', category })).tags, [
      'Tea',
      'café'.normalize('NFD'),
      'new',
    ]);
    assert.deepEqual((await publish('#İstanbul #istanbul #ISTANBUL')).tags, ['İstanbul']);
    const many = await publish({
      content: 'a',
      category: Array.from({ length: MAX_TAGS + 1 }, (_, index) => `t${index}`),
    });
    assert.deepEqual([many.tags.length, many.properties.category.length], [MAX_TAGS, MAX_TAGS + 1]);
  });

  await t.test("links are absolute, and the site's own follow a change of BASE_URL", async () => {
    const { html } = await publish('![x](/media/a.png) [y](/about) [z](https://blog.example/b/notes/z) #t');
    const addresses = (urls) =>
      [...expandLinks(html, urls).matchAll(/(?:src|href)="([^"]*)"/g)].map((match) => match[1]);
    const own = ['media/a.png', 'notes/z', 'tags/t'];
    for (const home of ['https://blog.example/b/', 'https://new.example/']) {
      assert.deepEqual(
        addresses(new Urls(home)),
        own.map((route) => home + route).toSpliced(1, 0, 'https://blog.example/about'),
      );
    }
  });

  await t.test('what was read, watched or eaten is said, unless a summary says it', async () => {
    const book = { type: ['h-cite'], properties: { name: ['Emma'] } };
    for (const [properties, text] of [
      [{ 'read-of': book }, 'Read Emma'],
      [{ 'read-of': book, 'read-status': 'to-read' }, 'Want to read Emma'],
      [{ 'read-of': book, summary: 'Finished reading: Emma' }, 'Finished reading: Emma'],
      [{ 'listen-of': 'https://radio.example/1' }, 'Listened to radio.example/1'],
      [{ 'watch-of': book, content: 'Long' }, 'Watched EmmaLong'],
      [{ ate: ['Pie', 'Peas'] }, 'Ate Pie, Peas'],
    ]) {
      assert.equal((await shown(properties)).text(), text);
    }
  });

  await t.test('a hidden location stays hidden', async () => {
    const location = 'geo:51.5,-0.1;name=Home';
    assert.equal((await shown({ content: 'a', location }))('.p-latitude').attr('value'), '51.5');
    assert.match(
      (await shown({ content: 'a', location, 'location-visibility': 'text' })).html(),
      /^(?!.*51\.5).*Home/s,
    );
    assert.doesNotMatch(
      (await shown({ content: 'a', location, 'location-visibility': 'private' })).html(),
      /51\.5|Home/,
    );
  });

  await t.test('a content warning covers the content, also in the excerpt and slug', async () => {
    const note = await publish({ content: 'The butler did it', 'content-warning': 'Spoiler' });
    assert.deepEqual([note.excerpt, note.slug], ['Spoiler', 'spoiler']);
    assert.equal(load(note.html)('details:not([open]) .e-content').text(), 'The butler did it');
  });

  await t.test('no value of any shape becomes script', async () => {
    const hostile = [
      '<script>x</script>',
      '"><img src=x onerror=x>',
      'javascript:x',
      ' JaVa\tScript:x',
      'https://a.example/"onclick="x',
    ];
    const more = [
      '<a href="',
      '">',
      '</a>',
      '<svg onload=x>',
      '<img src="',
      '\u0001',
      '&#1;',
      '[a](',
      ')',
      '<!--',
      'geo:1,2;name=',
      ';url=',
    ];
    const text = fc.string({ unit: fc.constantFrom(...hostile, ...more), minLength: 1, maxLength: 5 });
    const card = fc.record({
      properties: fc.record({ name: fc.tuple(text), url: fc.tuple(text), latitude: fc.tuple(text) }),
    });
    const values = fc.array(
      fc.oneof(text, card, fc.record({ value: text, alt: text }), fc.jsonValue({ maxDepth: 2 })),
      { maxLength: 2 },
    );
    const names =
      'name summary photo video audio in-reply-to like-of rsvp checkin location category syndication start content-warning';
    const properties = fc.record({
      ...Object.fromEntries(names.split(' ').map((name) => [name, values])),
      content: fc.tuple(fc.oneof(text, fc.record({ html: text }))),
    });
    const property = fc.asyncProperty(properties, async (given) => {
      const $ = load(
        expandLinks((await previewNote(context, { properties: { ...given, x: ['x'] } })).html, context.urls),
      );
      assert.equal($('script, svg, style, iframe').length, 0);
      for (const [name, value] of $('*')
        .toArray()
        .flatMap((element) => Object.entries(element.attribs))) {
        assert.doesNotMatch(name, /^on/);
        if (name === 'href' || name === 'src')
          assert.notEqual(URL.parse(value, 'https://a.example/')?.protocol, 'javascript:');
      }
    });
    await fc.assert(property, { seed: 4, numRuns: 400 });
  });
});
