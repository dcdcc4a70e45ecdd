import assert from 'node:assert/strict';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { postHtml } from '../../../dist/operations/transfer/formats/wordpress/html.js';
import { openSite, startSite } from '../../support/site.js';
import { counts, fileOf, importFiles } from './archives.js';
import { wxr, wxrItem } from './samples.js';

const meta = (key, value) =>
  `<wp:postmeta><wp:meta_key>${key}</wp:meta_key><wp:meta_value>${value}</wp:meta_value></wp:postmeta>`;

test('statuses and types decide who sees a post', async (t) => {
  const rows = [
    ['Open', {}, 'public'],
    ['Draft', { status: 'draft', post_date_gmt: '0000-00-00 00:00:00', post_date: '2024-03-05 08:09:10' }, 'draft'],
    ['Pending', { status: 'pending' }, 'draft'],
    ['Custom', { status: 'pitch' }, 'draft'],
    ['Private', { status: 'private' }, 'private'],
    ['Locked', { post_password: 'hunter2' }, 'private'],
    ['Later', { status: 'future', post_date_gmt: '2999-01-01 00:00:00' }, 'scheduled'],
    ['About', { post_type: 'page' }, 'public'],
    ['Binned', { status: 'trash' }],
    ['Message', { post_type: 'feedback' }],
    ['Menu', { post_type: 'nav_menu_item' }],
  ];
  const comment = '<wp:comment><wp:comment_author_email>bob@n.example</wp:comment_author_email></wp:comment>';
  const items = rows.map(([title, fields], id) => wxrItem(id, title, 'Text', fields, comment));
  const { notes, summary } = await importFiles(t, await openSite(t), { 'blog.xml': wxr(items) });
  const expected = rows.filter((row) => row[2]).map(([title, , state]) => [title, state]);
  assert.deepEqual(notes.map(({ title, state }) => [title, state]).sort(), expected.sort());
  assert.deepEqual(summary.skippedAs, { deleted: 1, notAPost: 2 });
  assert.doesNotMatch(JSON.stringify(notes), /hunter2|bob@/);
});

test('titles, slugs, terms, pictures and old addresses are kept', async (t) => {
  const site = await startSite(t);
  const terms = '<category domain="post_tag">R&amp;amp;D</category><category domain="post_format">Aside</category>';
  const extra = terms + meta('_wp_old_slug', 'old') + meta('_thumbnail_id', 8);
  const picture = { post_type: 'attachment', attachment_url: 'https://w.example/cup.jpg' };
  const { notes } = await importFiles(t, site, {
    'blog.1.xml': wxr([
      wxrItem(
        7,
        'Tea &amp;#8211; &lt;em&gt;Vec&lt;T&gt;&lt;/em&gt;',
        'a]]]]><![CDATA[>b </item>',
        { post_name: '%e8%8c%b6' },
        extra,
      ),
    ]),
    'blog.2.xml': wxr([wxrItem(8, 'Cup', '', picture, meta('_wp_attachment_image_alt', 'A cup'))]),
  });
  const [{ title, slug, tags, html }] = notes;
  assert.deepEqual([title, slug, tags], ['Tea – Vec<T>', '茶', ['R&D']]);
  assert.match(html, /alt="A cup" src="https:\/\/w\.example\/cup\.jpg"[\s\S]*a\]\]&gt;b/);
  for (const path of ['/2024/03/%E8%8C%B6/', '/?p=7', '/2024/03/old/']) {
    assert.equal((await site.request(path)).headers.get('location'), `${site.url}/notes/%E8%8C%B6`, path);
  }
});

test('post 7 of another blog, or another post with its id, is another post', async (t) => {
  const site = await openSite(t);
  const files = { 'a.xml': wxr([wxrItem(7, 'A', 'Text'), wxrItem(7, 'B', 'Text'), wxrItem(7, 'A', 'Text')]) };
  assert.equal((await importFiles(t, site, files)).summary.imported, 2);
  assert.equal(
    (await importFiles(t, site, { 'a.xml': wxr([wxrItem(7, 'A', 'Text')], 'https://v.example') })).summary.imported,
    1,
  );
  assert.equal(
    (await importFiles(t, site, { 'a.xml': wxr([wxrItem(7, 'A', 'Edited')], 'http://www.w.example') })).summary
      .imported,
    0,
  );
});

test('ill-formed XML costs one post at most, and entities are never expanded', async (t) => {
  const secret = pathToFileURL(fileOf(t, 'secret.txt', 'Top secret'));
  const items = [
    wxrItem(1, 'Nul\0 &#1;& &nbsp;more', 'Text\x0b'),
    wxrItem(2, '<b>Broken', 'Text'),
    wxrItem(3, '&file; &many;', 'Text'),
  ];
  const doctype = `<!DOCTYPE rss [<!ENTITY file SYSTEM "${secret}"><!ENTITY many "&file;&file;">]>\n<rss`;
  const { summary, notes } = await importFiles(t, await openSite(t), {
    'blog.xml': wxr(items).replace('<rss', doctype),
  });
  assert.deepEqual(
    notes.map(({ title }) => title),
    ['Nul & more', '&file; &many;'],
  );
  assert.match(JSON.stringify(summary.failures), /item 2.*not well-formed/);
  assert.match(summary.warnings[0].reason, /entities/);
});

test('a file that is cut off says so, and its whole posts come in', async (t) => {
  const whole = wxr([wxrItem(1, 'A', 'Text'), wxrItem(2, 'B', 'Text')]);
  const { summary } = await importFiles(t, await openSite(t), { 'blog.xml': whole.slice(0, -60) });
  assert.deepEqual(counts(summary), { imported: 1, skipped: 0, failed: 1 });
  assert.match(summary.failures[0].reason, /cut off/);
});

for (const [source, expected] of [
  ['One\r\ntwo\r\n\r\nThree<!--more-->', '<p>One<br>\ntwo</p>\n<p>Three</p>'],
  ['A\n<pre>b\n\n[gallery]</pre>\nD', '<p>A</p>\n<pre>b\n\n[gallery]</pre>\n<p>D</p>'],
  [
    '<ul>\n<li>A</li>\n</ul>\n<blockquote>B</blockquote>',
    '<ul>\n<li>A</li>\n</ul>\n<blockquote>\n<p>B</p>\n</blockquote>',
  ],
  ['<!-- wp:paragraph -->\n<p>A\nb</p>\n<!-- /wp:paragraph -->', '<p>A\nb</p>'],
  [
    '[caption id="a"]<img src="c.jpg"> A cup[/caption]',
    '<figure>\n<img src="c.jpg"><figcaption>A cup</figcaption>\n</figure>',
  ],
  [
    '[embed]https://v.example/?a&amp;b[/embed]',
    '<p><a href="https://v.example/?a&amp;b">https://v.example/?a&amp;b</a></p>',
  ],
  ['[gallery ids="4"]', '<figure>\n<img src="4.jpg" alt=""></figure>'],
  ['[code lang="c"]\na < b\n\nc\n[/code]', '<pre><code class="language-c">a &lt; b\n\nc</code></pre>'],
]) {
  test(`the body ${JSON.stringify(source)}`, () => {
    assert.equal(
      postHtml(source, (ids) => ids.map((id) => ({ url: `${id}.jpg`, alt: '' }))),
      expected,
    );
  });
}
