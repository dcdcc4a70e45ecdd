import assert from 'node:assert/strict';
import { test } from 'node:test';
import { redirectsTo } from '../../../dist/core/notes/addresses.js';
import { openSite } from '../../support/site.js';
import { counts, importFiles, notesOf } from './archives.js';
import { jsonFeed } from './samples.js';

const item = (name, rest) =>
  `<item><link>https://f.example/${name}.html</link><pubDate>Tue, 05 Mar 2024 08:09:10 GMT</pubDate>${rest}</item>`;
const rss = (...items) => ({
  'feed.xml': `<?xml version="1.0"?>\n<rss><channel><link>https://f.example/</link>${items.join('')}</channel></rss>`,
});

test('RSS', async (t) => {
  const site = await openSite(t);
  const files = rss(
    item(
      'tea',
      '<title>Tea &amp; cake</title><description>Short</description><content:encoded><![CDATA[<p>Long <a href="cut.html">on</a></p>]]></content:encoded><category>Drinks</category><enclosure url="https://f.example/a.mp3" type="audio/mpeg"/>',
    ),
    item('cut', '<description>It began […]</description>'),
    item('bad', '<title><b>Open</title>'),
  );
  const { note, summary } = await importFiles(t, site, files);
  assert.deepEqual([summary.format, counts(summary)], ['feed', { imported: 2, skipped: 0, failed: 1 }]);
  const { id, slug, tags, html } = note('Tea & cake');
  assert.deepEqual([slug, tags, redirectsTo(site.context.db, id)], ['tea', ['Drinks'], ['/tea.html']]);
  assert.ok(html.includes('href="\u0001/cut.html"') && html.includes('<audio'), html);
  assert.match(summary.notices.join(), /only the latest posts/);
  assert.match(JSON.stringify(summary.warnings), /^[^}]*cut\.html.*only a summary[^{]*$/);
  assert.equal((await importFiles(t, site, files)).summary.imported, 0);
  const group = rss(
    item('a', '<title>A</title><dc:creator>Ada</dc:creator>'),
    item('b', '<title>B</title><author>b@f.example (Bob)</author>'),
  );
  await assert.rejects(importFiles(t, site, group), /Ada \(1 post\), Bob \(1 post\)/);
});

test("Atom's three kinds of text, and its drafts", async (t) => {
  const entry = (id, rest) => `<entry><id>urn:${id}</id><updated>2024-03-05T08:09:10Z</updated>${rest}</entry>`;
  const entries = [
    entry(1, '<title>Vec&lt;T&gt;</title><content>Plain *stars* &lt;b&gt;</content>'),
    entry(
      2,
      '<title type="html">R&amp;amp;D</title><content type="html">&lt;p&gt;&lt;img src="a.png"&gt;&lt;/p&gt;</content>',
    ),
    entry(3, '<content type="xhtml"><div xmlns="http://www.w3.org/1999/xhtml">One <em>two</em> three</div></content>'),
    entry(4, '<content>Unsent</content><app:control><app:draft>yes</app:draft></app:control>'),
  ];
  const { note, notes } = await importFiles(t, await openSite(t), {
    atom: `<feed xml:base="https://f.example/img/">${entries.join('')}</feed>`,
  });
  assert.deepEqual([notes.length, note('Vec<T>').text, note('Unsent').state], [4, 'Plain *stars* <b>', 'draft']);
  assert.match(note('R&D').html, /src="https:\/\/f\.example\/img\/a\.png"/);
  assert.match(note('three').html, /One <em>two<\/em> three/);
});

test('of a JSON Feed item, the richer content is taken', async (t) => {
  const entry = (id, rest) => ({ id, date_published: '2024-03-05T08:09:10Z', ...rest });
  const { note, summary } = await importFiles(t, await openSite(t), {
    'feed.json': jsonFeed([
      entry(1, { content_text: 'Rich text', content_html: '<p>Rich <a href="https://a.example/page">text</a></p>' }),
      entry(2, {
        content_text: 'Source [text](https://a.example/)',
        content_html: '<p>Source <a href="https://a.example/">text</a></p>',
      }),
      entry(3, { content_text: 'Plain *stars*' }),
    ]),
  });
  assert.match(note('Rich').html, /href="https:\/\/a\.example\/page"/);
  assert.deepEqual(note('Source').properties.content, ['Source [text](https://a.example/)']);
  assert.deepEqual([summary.format, note('Plain').text], ['feed', 'Plain *stars*']);
});

test('an export that is not read is named, with the way round', async (t) => {
  const site = await openSite(t);
  for (const [files, reason] of [
    [{ 'posts/html/123.html': '<p>', 'posts_index.html': '<p>' }, /Tumblr.*tumblr\.com\/rss/],
    [{ 'content/posts_1.json': '[]' }, /Instagram.*no feed/],
    [{ 'threads/threads_and_replies.json': '{}' }, /Threads/],
    [{ 'posts.csv': 'post_id,post_date,email_sent_at\n' }, /Substack.*substack\.com\/feed/],
    [{ 'posts/2024-03-05_Tea-0123456789ab.html': '<p>' }, /Medium.*medium\.com\/feed/],
    [{ 'posts.csv': 'title,date\n' }, /No posts were found/],
  ]) {
    await assert.rejects(importFiles(t, site, files), reason);
  }
});

test('an item needs no date or id, and RSS 1.0 and years of two digits are read', async (t) => {
  const site = await openSite(t);
  const items =
    '<item><title>Undated</title><description>Text</description></item><item><description>Old</description><pubDate>Tue, 05 Mar 02 08:09 GMT</pubDate></item>';
  const files = { 'index.rdf': `<rdf:RDF><channel><items/></channel>${items}</rdf:RDF>` };
  const { note, summary } = await importFiles(t, site, files);
  assert.deepEqual(
    [note('Undated').state, note('Old').publishedAt, summary.failed],
    ['unlisted', Date.UTC(2002, 2, 5, 8, 9), 0],
  );
  assert.match(summary.warnings[0].reason, /no date/);
  assert.equal((await importFiles(t, site, files)).summary.imported, 0);
});

const atom = (...entries) => ({
  'atom.xml': `<feed><link href="https://f.example/"/>${entries.map((rest, id) => `<entry><id>urn:${id}</id><updated>2024-03-05T08:09:10Z</updated>${rest}</entry>`).join('')}</feed>`,
});

test("in Atom too, a link blog's post is about its link, and was at its own address", async (t) => {
  const site = await openSite(t);
  const { note } = await importFiles(
    t,
    site,
    atom(
      '<title>Linked</title><link href="https://news.example/story"/><link rel="related" href="https://f.example/linked/1"/><content>Read it</content>',
      '<title>Own</title><link href="https://f.example/own"/><link rel="via" href="https://via.example/1"/><content>Mine</content>',
    ),
  );
  assert.deepEqual(note('Linked').properties['bookmark-of'], ['https://news.example/story']);
  assert.deepEqual(redirectsTo(site.context.db, note('Linked').id), ['/linked/1']);
  assert.match(note('Own').html, /href="https:\/\/via\.example\/1"/);
});

test('items that share an id all come in, and once, whichever a later feed begins with', async (t) => {
  const twin = (day) =>
    `<item><guid isPermaLink="false">same</guid><pubDate>0${day} Mar 2024 08:09 GMT</pubDate><description>Day ${day}</description></item>`;
  const site = await openSite(t);
  for (const [days, imported] of [
    [[1], 1],
    [[2, 1, 1], 1],
    [[3, 2, 1], 1],
    [[1, 2, 3], 0],
    [[3], 0],
  ]) {
    assert.equal((await importFiles(t, site, rss(...days.map(twin)))).summary.imported, imported, String(days));
  }
  assert.deepEqual(
    notesOf(site)
      .map(({ text }) => text)
      .sort(),
    ['Day 1', 'Day 2', 'Day 3'],
  );
});

test('one feed in three formats comes in once', async (t) => {
  const site = await openSite(t);
  const posts = [
    { id: '1', url: 'https://f.example/tea.html', title: 'Tea', content_html: '<p>Whole</p>' },
    { id: '2', content_text: 'Nowhere' },
  ];
  const xml = {
    ...rss(item('tea', '<title>Tea</title><description>Cut…</description>')),
    ...atom('<title>Tea</title><link href="/tea.html"/>', '<content>Nowhere</content>'),
  };
  const json = jsonFeed(posts.map((post) => ({ ...post, date_published: '2024-03-05T09:09:10+01:00' })));
  const { summary, notes } = await importFiles(t, site, { ...xml, 'index.json': json });
  assert.deepEqual([notes.map(({ text }) => text).sort(), summary.skippedAs], [['Nowhere', 'Whole'], { repeated: 3 }]);
});

test('text is found wherever a feed may put it', async (t) => {
  const encoded = Buffer.from('<p>Héllo <b>there</b></p>').toString('base64');
  const { note, summary } = await importFiles(
    t,
    await openSite(t),
    atom(
      `<title>Old</title><content type="text/html" mode="base64">${encoded}</content>`,
      `<title>New</title><summary type="application/octet-stream">${encoded}</summary>`,
      '<title>Based</title><summary type="html" xml:base="deep/">&lt;a href="page"&gt;On&lt;/a&gt;</summary>',
      '<dc:title>Dublin</dc:title><dc:description>Core</dc:description>',
      '<title>Body</title><description>Short</description><xhtml:body><xhtml:p>Long</xhtml:p></xhtml:body>',
      '<title>Binary</title><content type="image/png">iVBORw0KGgo=</content>',
    ),
  );
  assert.deepEqual(
    ['Old', 'New', 'Dublin', 'Body'].map((title) => note(title).text),
    ['Héllo there', 'Héllo there', 'Core', 'Long'],
  );
  assert.match(note('Based').html, /href="https:\/\/f\.example\/deep\/page"/);
  assert.match(summary.failures[0].reason, /is a file \(image\/png\)/);
});

test("an item's picture is kept, and what has no place is named", async (t) => {
  const thumbnail = (name) => `<media:thumbnail url="https://f.example/s72/${name}.jpg"/>`;
  const pictured = '<description>&lt;img src="https://f.example/a.jpg"&gt;</description>';
  const { note, summary } = await importFiles(
    t,
    await openSite(t),
    rss(
      item(
        '1',
        '<title>Episode</title><itunes:image href="https://f.example/e.jpg"/><itunes:duration>9</itunes:duration>',
      ),
      item('2', `<title>Clip</title><media:group>${thumbnail('c')}</media:group>`),
      item('3', `<title>Shown</title>${pictured}${thumbnail('a')}`),
      item('4', `<title>Other</title>${pictured}${thumbnail('b')}`),
    ),
  );
  assert.deepEqual(
    ['Episode', 'Clip', 'Shown', 'Other'].map((title) => note(title).properties.featured?.[0]),
    ['https://f.example/e.jpg', 'https://f.example/s72/c.jpg', undefined, undefined],
  );
  assert.match(summary.notices.join('\n'), /stay in the file: itunes:duration \(1\), media:thumbnail \(1\)\.$/m);
});
