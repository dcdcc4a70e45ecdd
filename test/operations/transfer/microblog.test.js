import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startSite } from '../../support/site.js';
import { importFiles } from './archives.js';
import { jsonFeed, PHOTO } from './samples.js';

test('a Blog Archive keeps its source, media and addresses', async (t) => {
  const site = await startSite(t);
  const item = (name, rest) => ({
    id: name,
    url: `https://b.example/2024/03/05/${name}.html`,
    date_published: '2024-03-05T08:09:10-06:00',
    ...rest,
  });
  const images = [
    'uploads/2024/c.jpg',
    '/uploads/2024/c.jpg',
    'https://b.example/uploads/2023/c.jpg',
    'https://other.example/c.jpg',
  ];
  const items = [
    item('tea', {
      title: 'Tea',
      tags: ['Drinks'],
      content_text: `*Hot* ${images.map((src) => `<img src="${src}">`).join('')}`,
    }),
    item('rain', { title: '', content_html: '<p>Rain <img src="uploads/2024/gone.jpg"></p>' }),
  ];
  const { summary, note } = await importFiles(t, site, { 'feed.json': jsonFeed(items), 'uploads/2024/c.jpg': PHOTO });
  const { html, slug, tags, properties } = note('Hot');
  assert.deepEqual([slug, tags, properties.published], ['tea', ['Drinks'], ['2024-03-05T08:09:10-06:00']]);
  assert.equal(html.match(/src="[^"]*\/media\/\w{32}\.jpg"/g).length, 3);
  assert.match(html, /<em>Hot<\/em>.*https:\/\/other\.example\/c\.jpg/);
  assert.match(note('Rain').html, /https:\/\/b\.example\/uploads\/2024\/gone\.jpg/);
  assert.deepEqual([summary.media, summary.warned], [1, 1]);
  assert.match(summary.notices.join(), /--as-drafts/);
  assert.equal((await site.request('/2024/03/05/tea.html')).headers.get('location'), `${site.url}/notes/tea`);

  // The Mac app's export of the same blog has other ids.
  const mac = jsonFeed([...items, item('new', { content_text: 'New' })].map((post, id) => ({ ...post, id })));
  assert.deepEqual((await importFiles(t, site, { 'feed.json': mac }, { asDrafts: true })).summary.importedAs, {
    draft: 1,
  });
});
