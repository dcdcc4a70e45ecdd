import assert from 'node:assert/strict';
import { test } from 'node:test';
import { redirectsTo } from '../../../dist/core/notes/addresses.js';
import { openSite } from '../../support/site.js';
import { counts, importFiles } from './archives.js';

const DATE = '2024-03-05T08:09:10+00:00';
const file = (title, slug, rest, body) =>
  `---\ntitle: ${title}\nslug: ${slug}\npublished_date: ${DATE}\n${rest}\nmake_discoverable: false\n---\n\n${body}`;
const BODY = 'One\r\nline, [out](tab:https://a.example/) of {{ post_title }}.\r\n\r\n{{ email-signup }}';
const FILES = {
  '2024/reeds.md': file(
    'Reeds: a *study* #2',
    '2024/reeds',
    'alias: old\ntags: marsh, tall grass\npublish: true\nmeta_description: On reeds\nmeta_image: https://a.example/a.png',
    BODY,
  ),
  'half.md': file('[Half]', 'half', 'publish: false', 'Unfinished'),
  'now.md': file('"Now"', 'now', 'is_page: true', 'Busy'),
  'all.md': file('All', 'all', 'is_page: true', '{{ posts|limit:5 }}'),
};
const TABLE = `\uFEFFuid,title,slug,alias,published date,all tags,publish,make discoverable,is page,content,meta description,meta image\r
a,Reeds: a *study* #2,2024/reeds,old,${DATE},"[""marsh"", ""tall grass""]",True,False,False,"${BODY}",On reeds,https://a.example/a.png\r
b,[Half],half,,${DATE},[],False,True,False,Unfinished,,\r
c,"""Now""",now,,${DATE},[],True,True,True,Busy,,\r
d,All,all,,${DATE},[],True,True,True,{{ posts|limit:5 }},,\r
`;

for (const [kind, files, other] of [
  ['files', FILES, { 'post_export.csv': TABLE }],
  ['table', { 'post_export.csv': TABLE }, FILES],
]) {
  test(`Bear's ${kind}`, async (t) => {
    const site = await openSite(t);
    const { summary, note } = await importFiles(t, site, files);
    assert.deepEqual([summary.format, counts(summary)], ['bear', { imported: 4, skipped: 0, failed: 0 }]);
    const { id, title, slug, state, tags, publishedAt, html, properties } = note('Reeds');
    assert.deepEqual(
      [title, slug, state, tags, publishedAt, properties.description],
      ['Reeds: a study #2', 'reeds', 'public', ['marsh', 'tall grass'], Date.parse(DATE), ['On reeds']],
    );
    assert.match(
      html,
      /><p>One line, <a href="https:\/\/a\.example\/"[^>]*>out<\/a> of Reeds: a study #2\.<\/p><\/div>/,
    );
    assert.deepEqual(redirectsTo(site.context.db, id), ['/2024/reeds', '/old']);
    assert.deepEqual([note('[Half]').state, note('"Now"').postType, note('All').state], ['draft', 'page', 'draft']);
    assert.match(summary.notices.join(), /meta_image \(1\)/);
    assert.equal((await importFiles(t, site, other)).summary.imported, 0);
  });
}

test('such a header is read among other files too', async (t) => {
  const { note } = await importFiles(t, await openSite(t), {
    'reeds.md': `---\ntitle: Reeds: a study\npublished_date: ${DATE}\n---\nText`,
    'half.md': `title: Half\npublished_date: ${DATE}\npublish: false\n___\nText`,
    'tea.md': '---\ntitle: Tea\ndate: 2024-03-05\n---\nText',
  });
  assert.deepEqual([note('Reeds: a study').publishedAt, note('Half').state], [Date.parse(DATE), 'draft']);
});

test("a file beside Bear's is read as Markdown", async (t) => {
  const files = {
    ...FILES,
    'tea.md': '---\ntitle: "Tea"\ndate: 2024-03-05\ndraft: true\n---\nText',
    'README.md': 'Mine',
  };
  const { summary, note } = await importFiles(t, await openSite(t), files);
  assert.deepEqual(
    [summary.format, summary.imported, note('Tea').title, note('Tea').state],
    ['bear', 5, 'Tea', 'draft'],
  );
});
