import assert from 'node:assert/strict';
import { test } from 'node:test';
import { deleteNote, updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { ACTIVITY_JSON, delivered, startFederatedSite, startRemote } from '../../support/fediverse.js';
import { startSite } from '../../support/site.js';

const LD_JSON = 'application/ld+json; profile="https://www.w3.org/ns/activitystreams"';
const SERVERS = [
  `${ACTIVITY_JSON}, ${LD_JSON}, text/html;q=0.1`,
  `${LD_JSON},${ACTIVITY_JSON}`,
  ACTIVITY_JSON,
  LD_JSON,
  `*/*, ${ACTIVITY_JSON}`,
  `text/html;q=0.5, ${ACTIVITY_JSON.toUpperCase()}`,
];
const READERS = [
  'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8',
  '*/*',
  'application/json',
  'application/feed+json',
  `text/html, ${ACTIVITY_JSON}`,
  `${LD_JSON};q=0.5, */*`,
  `${ACTIVITY_JSON}; q=0`,
];

test('a page that is asked for as ActivityPub', async (t) => {
  const site = await startFederatedSite(t);
  const { context, publish } = site;
  const ask = (route, accept = ACTIVITY_JSON) => site.request(route, { headers: { accept } });
  const leadsTo = async ({ slug }) => (await ask(`/notes/${slug}`)).headers.get('location');

  await t.test('redirects servers and not readers, whether or not it is cached', async () => {
    const note = await publish('Hello', { slug: '朝' });
    const [route, id] = [`/notes/${encodeURIComponent(note.slug)}`, await site.objectId(note)];
    const documents = { '/': site.actor, [route]: id, [`${route}/?from=app`]: id };
    await publish('Empties the cache');
    for (const [page, document] of [...Object.entries(documents), ...Object.entries(documents)]) {
      for (const accept of SERVERS) {
        const { status, headers } = await ask(page, accept);
        const seen = [status, headers.get('location'), headers.get('cache-control')];
        assert.deepEqual(seen, [302, document, 'private, no-store'], `${page} ${accept}`);
      }
      for (const accept of READERS) assert.match(await (await ask(page, accept)).text(), /Hello/, accept);
    }
    await updateNote(context, note.id, { slug: 'moved', properties: ({ properties }) => properties });
    assert.equal(await leadsTo(note), id);
  });

  await t.test('leads to the object of a like or repost that has one', async () => {
    const remote = await startRemote(t, site);
    const { id } = remote.serve(remote.account('bob').note({ content: 'Hi' }));
    remote.documents['/blog'] = { headers: { 'content-type': 'text/html' }, body: 'A blog' };
    const worded = [
      { 'repost-of': id, content: 'Look' },
      { 'like-of': id, content: 'Yes' },
    ];
    for (const properties of [...worded, { 'repost-of': `${remote.url}/blog` }]) {
      const note = await publish(properties);
      await site.objectId(note);
      await delivered(site);
      assert.equal(await leadsTo(note), await site.objectId(note));
      assert.equal((await site.json(await leadsTo(note))).url, context.urls.note(note.slug));
    }
    for (const name of ['like-of', 'repost-of']) {
      const note = await publish({ [name]: id });
      await delivered(site);
      assert.deepEqual([await leadsTo(note), await site.objectId(note)], [null, undefined]);
    }
  });

  await t.test('says of a hidden note what it says of none', async () => {
    const answer = async (slug) => {
      const response = await ask(`/notes/${slug}`);
      return [response.status, [...response.headers].filter(([name]) => name !== 'date'), await response.text()];
    };
    for (const state of [{ visibility: 'private' }, { 'post-status': 'draft' }, { published: '2999-01-01' }]) {
      const { slug } = await publish({ content: 'Secret', ...state });
      assert.deepEqual(await answer(slug), await answer('nothing'));
    }
    const deleted = await deleteNote(context, (await publish('Regretted')).id);
    assert.equal((await ask(`/notes/${deleted.slug}`)).status, 410);
  });

  await t.test('is HTML if it is no post, or the site does not federate', async () => {
    await publish({ content: 'Me', name: 'About', 'mp-channel': 'pages' });
    for (const route of ['/about', '/tags']) assert.equal((await ask(route)).status, 200);
    assert.equal((await (await startSite(t)).request('/', { headers: { accept: ACTIVITY_JSON } })).status, 200);
  });
});
