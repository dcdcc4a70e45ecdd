import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findNoteByRoute } from '../../../dist/core/notes/addresses.js';
import { importNotes, updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { openSite } from '../../support/site.js';
import { counts, importFiles } from './archives.js';
import { bloggerEntry, bloggerExport } from './samples.js';

const FILE_TIME = '2025-01-01T00:00:00.000Z';

/** A file with no date that 1.1.0 could read, as it stored it. The keys are the ones that it gave. */
function undated(slug, key, properties) {
  const guesses = { published: [FILE_TIME], visibility: ['unlisted'], 'mp-channel': ['pages'] };
  return { slug, origin: { key }, properties: { ...guesses, ...properties } };
}

test('Pelican files that 1.1.0 took for pages are mended, and not doubled', async (t) => {
  const site = await openSite(t);
  const half = 'Title: Half\nDate: 2017-02-11 20:25\nStatus: draft\n\nUnfinished';
  const whole = 'Title: Whole\nDate: 2017-02-12 20:25\n\nFinished';
  await importNotes(site.context, [
    undated('half', 'markdown:VWdklRPEpb7xEevAtdhzPZ', { content: [half] }),
    undated('whole', 'markdown:NZFo69iQstjU1QcsDLsehO', { content: [whole] }),
  ]);
  const files = {
    'pelicanconf.py': "SITEURL = 'https://p.example'",
    'content/half.md': half,
    'content/whole.md': whole,
  };
  const { summary, note } = await importFiles(t, site, files);
  assert.deepEqual([counts(summary), summary.mended], [{ imported: 0, skipped: 2, failed: 0 }, 2]);
  assert.deepEqual([note('Half').state, note('Half').text], ['draft', 'Unfinished']);
  const { id, state, postType, publishedAt } = note('Whole');
  assert.deepEqual([state, postType, publishedAt], ['unlisted', 'article', Date.UTC(2017, 1, 12, 20, 25)]);
  assert.equal(findNoteByRoute(site.context, '/whole.html').id, id);
  assert.match(summary.notices.join(), /unlisted stay so/);
  assert.equal((await importFiles(t, site, files)).summary.mended, 0);
});

test("Bear's files and its table both find what 1.1.0 made of the files", async (t) => {
  const head = 'title: Tea\nslug: tea\npublished_date: 2024-03-05T08:09:10+00:00';
  for (const files of [
    { 'tea.md': `---\n${head}\nmake_discoverable: true\n---\n\nGreen` },
    { 'tea.md': `---\n${head}\n---\n\nGreen` },
    { 'a.csv': 'title,slug,published date,make discoverable,content\nTea,tea,2024-03-05T08:09:10+00:00,True,Green' },
  ]) {
    const site = await openSite(t);
    await importNotes(site.context, [
      undated('tea', 'markdown:isVkSV3RxKN3sTNyuD1nfv', { name: ['Tea'], content: ['Green'] }),
    ]);
    const { notes } = await importFiles(t, site, files);
    assert.deepEqual(
      notes.map(({ publishedAt }) => publishedAt),
      [Date.UTC(2024, 2, 5, 8, 9, 10)],
    );
  }
});

test('a private Blogger blog that 1.1.0 published is hidden, or its owner is told', async (t) => {
  const site = await openSite(t);
  const stored = (id, name, host) => ({
    properties: { name: [name], content: [{ html: '<p>Text</p>' }], published: ['2024-03-05T08:09:10Z'] },
    origin: { key: `feed:${host}:tag:blogger.com,1999:blog-1.post-${id}` },
  });
  const [, , edited] = await importNotes(site.context, [
    stored(1, 'Classic', 'b.blogspot.com'),
    stored(2, 'Takeout', ''),
    stored(3, 'Edited', 'b.blogspot.com'),
  ]);
  await updateNote(site.context, edited.id, { properties: ({ properties }) => ({ ...properties, content: ['Mine'] }) });
  const posts = ['Classic', 'Takeout', 'Edited'].map((title, index) => bloggerEntry('post', index + 1, title));
  const { summary, note, notes } = await importFiles(t, site, bloggerExport('AUTHORS', posts));
  assert.deepEqual(
    [notes.length, note('Classic').state, note('Takeout').state, note('Edited').text],
    [3, 'private', 'private', 'Mine'],
  );
  assert.deepEqual(
    summary.warnings.map(({ post, reason }) => [post, /hide it yourself/.test(reason)]),
    [['https://b.blogspot.com/2024/03/edited.html', true]],
  );
});
