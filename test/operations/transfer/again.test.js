import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { redirectsTo } from '../../../dist/core/notes/addresses.js';
import { importNotes, updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { approvedResponses } from '../../../dist/core/responses/store.js';
import { openSite, startSite } from '../../support/site.js';
import { importFiles, notesOf } from './archives.js';
import { PHOTO, page, wxr, wxrItem } from './samples.js';

const MIGRATION = readFileSync(new URL('../../../migrations/018_early_imports.sql', import.meta.url), 'utf8');
const published = ['2024-03-05T08:09:10Z'];

/** Stores notes as 1.0.0 did, lets `meanwhile` edit them, and upgrades. */
async function upgraded({ context }, notes, meanwhile) {
  const [up, down] = MIGRATION.split('-- migrate:down');
  context.db.connection.exec(down);
  await meanwhile?.(await importNotes(context, notes));
  context.db.connection.exec(up);
}

function comment(id, fields) {
  const all = {
    id,
    author: 'Bob',
    author_email: 'bob@n.example',
    author_IP: '192.0.2.7',
    approved: 1,
    date_gmt: '2024-03-06 10:00:00',
    ...fields,
  };
  return `<wp:comment>${Object.entries(all)
    .map(([name, value]) => `<wp:comment_${name}><![CDATA[${value}]]></wp:comment_${name}>`)
    .join('')}</wp:comment>`;
}

test('a WordPress export that 1.0.0 imported gains comments and links, and no edit is lost', async (t) => {
  const site = await startSite(t);
  const { db } = site.context;
  const stored = (id, name, rest) => ({
    slug: name.toLowerCase(),
    properties: { name: [name], content: [{ html: '<p>[youtube abc]</p>' }], published, ...rest },
    origin: { key: `wordpress:w.example:${id}` },
  });
  const notes = [
    stored(1, 'Plain'),
    stored(2, 'Edited'),
    stored(3, 'Held', { 'post-status': ['draft'] }),
    stored(4, 'About', { visibility: ['unlisted'] }),
  ];
  await upgraded(site, notes, ([, edited]) =>
    updateNote(site.context, edited.id, { properties: ({ properties }) => ({ ...properties, content: ['Mine'] }) }),
  );
  const jobs = db.get('SELECT count(*) AS count FROM jobs').count;
  const comments = [
    comment(1, { content: 'First\n\n<script>alert(1)</script>line' }),
    comment(2, { content: 'Second', author: 'cy@n.example' }),
    comment(3, { content: 'Pills', approved: 'spam' }),
    comment(4, { content: 'Linked', type: 'pingback', author_url: 'https://p.example/post' }),
  ].join('');
  const items = notes.map(({ properties: { name } }, index) =>
    wxrItem(index + 1, name[0], '[youtube abc]', index === 3 ? { post_type: 'page' } : {}, index === 1 ? comments : ''),
  );

  const { summary, note } = await importFiles(t, site, { 'blog.xml': wxr(items) });
  assert.deepEqual([summary.imported, summary.mended, summary.redirects, summary.responses], [0, 3, 8, 3]);
  assert.match(note('Plain').html, /href="https:\/\/www\.youtube\.com\/watch\?v=abc"/);
  assert.deepEqual([note('Edited').text, note('Held').state], ['Mine', 'draft']);
  assert.deepEqual([note('About').postType, note('About').state], ['page', 'unlisted']);
  assert.equal((await site.request('/?p=2')).headers.get('location'), `${site.url}/notes/edited`);
  assert.deepEqual(
    approvedResponses(db, note('Edited').id).map(({ type }) => type),
    ['reply', 'reply', 'mention'],
  );
  assert.match(await (await site.request('/notes/edited')).text(), /First[\s\S]*Second|Second[\s\S]*First/);
  assert.doesNotMatch(JSON.stringify(db.all('SELECT * FROM mentions')), /n\.example|192\.0|Pills|alert/);
  assert.ok(db.get('SELECT count(*) AS count FROM jobs').count <= jobs);

  const before = notesOf(site);
  const later = wxr(items.map((item) => item.replace('[youtube abc]', 'Rewritten')));
  const { mended, redirects, responses } = (await importFiles(t, site, { 'blog.xml': later })).summary;
  assert.deepEqual([mended, redirects, responses, notesOf(site)], [0, 0, 0, before]);
});

test('a Markdown post is known by the key that 1.0.0 gave it', async (t) => {
  const text = page('title: Tea\ndate: 2024-03-05T08:09:10Z', 'Text');
  for (const [key, files, path] of [
    [
      'markdown:vU15ccIyrTCYCi4uEwOY54',
      { '_config.yml': 'url: https://x.example', 'source/_posts/tea.md': text },
      '/2024/03/05/tea',
    ],
    [
      'markdown:foy-7mKI7VhhxEJv-t9TlQ',
      { 'config.toml': 'base_url = "https://z.example"', 'content/blog/tea.md': text },
      '/blog/tea',
    ],
    [
      'markdown:i98thVIcsGzy_J7dN-k0Km',
      { '.eleventy.js': 'input: "src/site"', CNAME: 'e.example', 'src/site/blog/tea.md': text },
      '/blog/tea',
    ],
  ]) {
    const site = await openSite(t);
    await upgraded(site, [{ properties: { content: ['Old'], published }, origin: { key } }]);
    const { notes } = await importFiles(t, site, files);
    assert.deepEqual(
      notes.map(({ id, text }) => [text, redirectsTo(site.context.db, id)]),
      [['Text', [path]]],
    );
  }
});

test('a file that was missing the first time comes in the second', async (t) => {
  const site = await openSite(t);
  const files = {
    'hugo.toml': 'baseURL = "https://h.example"',
    'content/posts/a.md': page('date: 2024-03-05', 'Cup ![](/cup.jpg)'),
  };
  assert.equal((await importFiles(t, site, files)).summary.warned, 1);
  const { note, summary } = await importFiles(t, site, { ...files, 'static/cup.jpg': PHOTO });
  assert.deepEqual([summary.imported, summary.mended, summary.warned], [0, 1, 0]);
  assert.match(note('Cup').html, /\/media\/\w{32}\.jpg/);
});

test("a blog's export completes what its feed began", async (t) => {
  const site = await openSite(t);
  const item =
    '<item><title>Tea</title><link>https://w.example/2024/03/1/</link><pubDate>5 Mar 2024 08:09:10 GMT</pubDate><description>It […]</description></item>';
  const feed = { 'feed.xml': `<rss><channel>${item}</channel></rss>` };
  await importFiles(t, site, feed);
  await importFiles(t, site, { 'blog.xml': wxr([wxrItem(1, 'Tea', 'It is whole')]) });
  assert.deepEqual(
    (await importFiles(t, site, feed)).notes.map(({ text }) => text),
    ['It is whole'],
  );
});
