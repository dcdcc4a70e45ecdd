import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { importPath } from '../../../dist/operations/transfer/pipeline/import.js';
import { openSite } from '../../support/site.js';
import { counts, fileOf, folderOf, importFiles, notesOf } from './archives.js';
import { PHOTO, page, tweet, twitterArchive } from './samples.js';

const dated = (head, body) => page(`date: 2024-03-05T08:09:10Z\n${head}`, body);
const statesOf = (notes) => Object.fromEntries(notes.map(({ text, state }) => [text.split(' ').at(-1), state]));

test('a draft stays one when it is imported without the folder that says so', async (t) => {
  const site = await openSite(t);
  const names = ['_drafts/a.md', '_drafts/ideas/b.md', 'drafts/c.md', 'drafts/d/index.md', 'posts/e.md'];
  const folder = folderOf(t, Object.fromEntries(names.map((name, index) => [name, dated('', `Text ${index}`)])));
  for (const part of ['_drafts/a.md', '_drafts/ideas', 'drafts/c.md', 'drafts/d', 'posts/e.md']) {
    await importPath(site.context, join(folder, part));
  }
  const states = notesOf(site).map(({ state }) => state);
  assert.deepEqual(states.sort(), ['draft', 'draft', 'draft', 'draft', 'public']);
});

test('a part of a site and the whole of it give each post once, in either order', async (t) => {
  const folder = folderOf(t, {
    'hugo.toml': 'baseURL = "https://h.example/"\ntimeZone = "Asia/Tokyo"',
    'static/cup.jpg': PHOTO,
    'content/posts/tea.md': page('title: Tea\ndate: 2024-03-05', 'Green ![Cup](/cup.jpg)'),
  });
  for (const parts of [
    ['', 'content', 'content/posts/tea.md'],
    ['content/posts/tea.md', ''],
  ]) {
    const site = await openSite(t);
    for (const part of parts) await importPath(site.context, join(folder, part));
    assert.equal(notesOf(site).length, 1);
    const other = await importFiles(t, site, { 'tea.md': page('title: Tea\ndate: 2024-03-05', 'Black') });
    assert.deepEqual(counts(other.summary), { imported: 1, skipped: 0, failed: 0 });
  }
});

test('the summary says what a part cannot tell', async (t) => {
  const { context } = await openSite(t);
  const tweets = fileOf(t, 'tweets.js', twitterArchive([tweet(1, 'Tea')])['data/tweets.js']);
  assert.match(String((await importPath(context, tweets)).notices), /long posts stay cut short/);
  const posts = folderOf(t, { '_posts/2024-03-05-a.md': dated('', 'Text') });
  assert.match(String((await importPath(context, posts)).notices), /settings file is not here/);
});

test('a lone index.md is named after its title', async (t) => {
  const site = await openSite(t);
  await importPath(site.context, fileOf(t, 'index.md', dated('title: Green tea', 'Text')));
  assert.equal(notesOf(site)[0].slug, 'green-tea');
});

test("Indiekit's folders bring their photos without the site's settings", async (t) => {
  const { notes } = await importFiles(t, await openSite(t), {
    '_photos/2024-03-05-a.md': dated('photo:\n  - url: https://i.example/media/photos/cup.jpg', ''),
    'media/photos/cup.jpg': PHOTO,
  });
  assert.match(notes[0].html, /src=".?\/media\/\w{32}\.jpg"/);
});

test("a blog's reposts and replies to other people are unlisted", async (t) => {
  const markdown = await importFiles(t, await openSite(t), {
    '_config.yml': 'url: https://i.example',
    '_replies/2024-03-05-a.md': dated('in_reply_to: https://other.example/1', 'Other'),
    '_replies/2024-03-05-b.md': dated('in_reply_to: https://i.example/1', 'Own'),
    '_reposts/2024-03-05-c.md': dated('repost_of: https://other.example/1', 'Repost'),
  });
  assert.deepEqual(statesOf(markdown.notes), { Other: 'unlisted', Own: 'public', Repost: 'unlisted' });
  const items = ['[@bo](https://micro.blog/bo) Yes', 'Ask [@bo](https://micro.blog/bo)'].map((text, id) => ({
    id: `${id}`,
    content_text: text,
    date_published: '2024-03-05T08:09:10Z',
  }));
  const bar = await importFiles(t, await openSite(t), { 'feed.json': JSON.stringify({ items }) });
  assert.deepEqual(statesOf(bar.notes), { Yes: 'unlisted', '@bo': 'public' });
});
