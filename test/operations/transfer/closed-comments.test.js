import assert from 'node:assert/strict';
import { test } from 'node:test';
import { openSite } from '../../support/site.js';
import { importFiles } from './archives.js';
import { wxr, wxrItem } from './samples.js';

test('comments that were closed in the former blog stay closed', async (t) => {
  const post = (title, comments) => `---\ntitle: ${title}\ndate: 2024-03-05\ncomments: ${comments}\n---\nText`;
  const items = ['open', 'closed'].map((status, id) => wxrItem(id, status, 'Text', { comment_status: status }));
  for (const files of [{ 'blog.xml': wxr(items) }, { 'a.md': post('open', true), 'b.md': post('closed', false) }]) {
    const { notes } = await importFiles(t, await openSite(t), files);
    const choices = Object.fromEntries(notes.map(({ title, properties }) => [title, properties.comments]));
    assert.deepEqual(choices, { open: undefined, closed: ['closed'] });
  }
});
