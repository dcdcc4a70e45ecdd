import assert from 'node:assert/strict';
import { test } from 'node:test';
import { redirectsTo } from '../../../dist/core/notes/addresses.js';
import { openSite } from '../../support/site.js';
import { importFiles } from './archives.js';
import { PHOTO } from './samples.js';

function post(title, rest) {
  const usual = {
    html: '<p>Text</p>',
    status: 'published',
    visibility: 'public',
    published_at: '2024-03-05T08:09:10.000Z',
  };
  return { id: title, uuid: title, title, slug: title.toLowerCase(), ...usual, ...rest };
}

const ghost = (data) => ({ 'blog.ghost.json': JSON.stringify({ db: [{ meta: {}, data }] }) });

test('nothing that was for members or e-mail becomes public', async (t) => {
  const gated =
    '<p>Open</p><!--kg-gated-block:begin nonMember:false memberSegment:"status:-free" --><p>Paid words</p><!--kg-gated-block:end-->';
  const rows = [
    [post('Gated', { html: gated }), 'public'],
    [post('Members', { visibility: 'members' }), 'private'],
    [post('Tiers', { visibility: 'tiers' }), 'private'],
    [post('Sent', { status: 'sent' }), 'private'],
    [post('Letter'), 'private'],
    [post('Draft', { status: 'draft', published_at: null }), 'draft'],
    [post('Overdue', { status: 'scheduled' }), 'draft'],
    [post('Later', { status: 'scheduled', published_at: '2999-01-01T00:00:00.000Z' }), 'scheduled'],
  ];
  const site = await openSite(t);
  const { notes } = await importFiles(
    t,
    site,
    ghost({ posts: rows.map(([one]) => one), posts_meta: [{ post_id: 'Letter', email_only: 1 }] }),
  );
  assert.deepEqual(
    notes.map(({ title, state }) => [title, state]).sort(),
    rows.map(([{ title }, state]) => [title, state]).sort(),
  );
  assert.doesNotMatch(JSON.stringify(notes), /Paid words/);
  const locked = ghost({ posts: [post('Locked')], settings: [{ key: 'is_private', value: 'true' }] });
  assert.deepEqual((await importFiles(t, site, locked)).summary.importedAs, { private: 1 });
});

test('the owner says whose posts, which keep their pictures, tags and addresses', async (t) => {
  const card =
    '<figure class="kg-card kg-bookmark-card"><a href="https://b.example/"><div class="kg-bookmark-title">Read me</div><img src="https://b.example/icon.png"></a></figure>';
  const files = {
    ...ghost({
      posts: [
        post('Tea', { feature_image: '__GHOST_URL__/content/images/2024/cup.jpg', html: card }),
        post('About', { type: 'page' }),
        post('Guest'),
      ],
      posts_meta: [{ post_id: 'Tea', feature_image_alt: 'A cup' }],
      tags: [
        { id: 1, name: 'Drinks' },
        { id: 2, name: '#wide' },
      ],
      posts_tags: [1, 2].map((tag_id) => ({ post_id: 'Tea', tag_id })),
      users: [
        { id: 1, name: 'Ada Byron', slug: 'ada' },
        { id: 2, name: 'Bob' },
      ],
      posts_authors: Object.entries({ Tea: 1, About: 1, Guest: 2 }).map(([post_id, author_id]) => ({
        post_id,
        author_id,
      })),
    }),
    'content/images/2024/cup.jpg': PHOTO,
  };
  const site = await openSite(t);
  await assert.rejects(importFiles(t, site, files), /Ada Byron \(2 posts\), Bob \(1 post\).*--author/);
  await assert.rejects(importFiles(t, site, files, { author: 'Cy' }), /no posts by "Cy"/);
  const { note, summary } = await importFiles(t, site, files, { author: 'ADA', permalink: '/:year/:slug/' });
  assert.deepEqual([summary.imported, summary.skippedAs, summary.warnings], [2, { otherAuthor: 1 }, []]);
  assert.deepEqual(
    [note('Tea').tags, redirectsTo(site.context.db, note('Tea').id), note('About').postType],
    [['Drinks'], ['/2024/tea'], 'page'],
  );
  assert.match(note('Tea').html, /\/media\/\w{32}\.jpg" alt="A cup"[\s\S]*href="https:\/\/b\.example\/">Read me<\/a>/);
  assert.equal((await importFiles(t, site, files, { author: '*' })).summary.imported, 1);
});

test('what a post told search engines and link previews is kept or named', async (t) => {
  const { note, summary } = await importFiles(
    t,
    await openSite(t),
    ghost({
      posts: [
        post('Tea', { canonical_url: 'https://a.example/tea', featured: 0 }),
        post('Old', { meta_description: 'In its row' }),
      ],
      posts_meta: [{ post_id: 'Tea', meta_description: 'On tea', og_image: '__GHOST_URL__/a.png', og_title: null }],
    }),
  );
  assert.deepEqual(
    ['Tea', 'Old'].map((title) => note(title).properties.description),
    [['On tea'], ['In its row']],
  );
  assert.match(summary.notices.join('\n'), /stay in the export: canonical_url \(1\), og_image \(1\)\.$/m);
});
