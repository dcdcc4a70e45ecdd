import assert from 'node:assert/strict';
import test from 'node:test';
import { deleteNote, updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { FEEDS } from '../../support/feeds.js';
import { startSite } from '../../support/site.js';

const ROUTES = [
  ...[
    '/',
    '/tags',
    '/tags/shared',
    '/tags/secret',
    '/archive',
    '/archive/2020/01',
    '/archive/2021/06',
    '/archive/2999/01',
  ],
  ...['/search?q=secret', '/search?q=shared', '/sitemap.xml', '/sitemap-1.xml', '/robots.txt', '/notes/visible'],
  ...FEEDS.flatMap((feed) => [feed, `/tags/shared${feed}`, `/tags/secret${feed}`]),
];

// The state, what gives it, whether the note is then deleted, and the status of its permalink.
const HIDDEN = [
  ['draft', { 'post-status': ['draft'] }, false, 404],
  ['scheduled', { published: ['2999-01-01T12:00:00Z'] }, false, 404],
  ['private', { visibility: ['private'] }, false, 404],
  ['unlisted', { visibility: ['unlisted'] }, false, 200],
  ['unlisted draft', { visibility: ['unlisted'], 'post-status': ['draft'] }, false, 404],
  ['deleted', {}, true, 410],
  ['deleted draft', { 'post-status': ['draft'] }, true, 404],
  ['deleted private', { visibility: ['private'] }, true, 404],
];

test('a hidden note changes no byte of any public route', async (t) => {
  const site = await startSite(t);
  const read = async (route) => {
    const response = await site.request(route);
    return { route, status: response.status, body: await response.text() };
  };
  const readAll = () => Promise.all(ROUTES.map(read));
  await site.publish({ content: 'Visible #shared', published: '2020-01-15' }, { slug: 'visible' });
  const baseline = await readAll();
  const { body: unknownPage } = await read('/notes/never-was');

  for (const [state, properties, isDeleted, status] of HIDDEN) {
    await t.test(state, async () => {
      // Public at first, under another slug, so that every cache and index has held it.
      const note = await site.publish({ name: 'Secret', content: 'Secret #shared #secret', published: '2021-06-15' });
      assert.notDeepEqual(await readAll(), baseline);
      const edit = { properties: (current) => ({ ...current.properties, ...properties }), slug: `moved ${state}` };
      const { slug } = await updateNote(site.context, note.id, edit);
      if (isDeleted) await deleteNote(site.context, note.id);

      assert.deepEqual(await readAll(), baseline);
      const [permalink, former] = [await read(`/notes/${slug}`), await read(`/notes/${note.slug}`)];
      assert.deepEqual([permalink.status, former.status], [status, status === 200 ? 301 : status]);
      if (status === 200) assert.match(permalink.body, /<meta name="robots" content="noindex">/);
      else assert.doesNotMatch(permalink.body + former.body, /secret|moved/i);
      if (status === 404) assert.equal(permalink.body, unknownPage);
    });
  }
});
