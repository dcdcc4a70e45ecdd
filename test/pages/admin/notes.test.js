import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'cheerio';
import { findNote } from '../../../dist/core/notes/store.js';
import { deleteNote, updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { MAX_SUGGESTED_TAGS } from '../../../dist/pages/admin/frame/limits.js';
import { NOTES_PER_PAGE } from '../../../dist/pages/admin/notes/list.js';
import { VERSIONS_PER_PAGE } from '../../../dist/pages/admin/notes/versions.js';
import { formFields, textOf } from '../../support/forms.js';
import { signIn } from '../../support/owner.js';
import { startSite } from '../../support/site.js';

async function setUp(t) {
  const site = await startSite(t);
  const edit = (id, changes) =>
    updateNote(site.context, id, { properties: ({ properties }) => ({ ...properties, ...changes }) });
  return { site, edit, owner: await signIn(site), note: (id) => findNote(site.context.db, id) };
}

const textsOf = ($, selector) => [...$(selector)].map((element) => $(element).text().trim());

test('the list searches and filters notes in every state', async (t) => {
  const { site, owner } = await setUp(t);
  await site.publish('Green #tea');
  await site.publish({ content: 'Café <script>', 'post-status': 'draft', category: 'tea' });
  await site.publish({ 'like-of': 'https://other.example/' });
  await deleteNote(site.context, (await site.publish('Old café')).id);
  const all = ['Liked other.example', 'Café <script>', 'Green #tea'];
  for (const [query, expected] of Object.entries({
    '': all,
    'state=draft': [all[1]],
    'state=deleted': ['Old café'],
    'q=CAFE': [all[1]],
    'q=cafe&state=deleted': ['Old café'],
    'tag=%23Tea&state=public': [all[2]],
    'type=like': [all[0]],
    'q=%22+AND+*': [],
    'state=x&type=constructor&before=x&state=y': all,
  })) {
    assert.deepEqual(textsOf(load(await owner.text(`/admin/notes?${query}`)), '.gist'), expected, query);
  }
});

test('the pages of the list hold each note once, and forms offer the most used tags', async (t) => {
  const { site, owner } = await setUp(t);
  const tags = (n) => ['all', ...Array.from({ length: 20 }, (_, m) => `t${n}-${m}`)];
  const texts = Array.from({ length: NOTES_PER_PAGE + 2 }, (_, n) => `Note ${n}`);
  for (const [n, content] of texts.entries())
    await site.publish({ content, category: tags(n), published: '2025-01-01' });
  const first = load(await owner.text('/admin/notes?tag=all'));
  const second = load(await owner.text(first('[rel=next]').attr('href')));
  assert.deepEqual([...textsOf(first, '.gist'), ...textsOf(second, '.gist')], texts.reverse());
  assert.deepEqual([first('[rel=prev]').length, second('[rel=next]').length], [0, 0]);
  assert.deepEqual(
    textsOf(load(await owner.text(second('[rel=prev]').attr('href'))), '.gist'),
    textsOf(first, '.gist'),
  );
  assert.deepEqual(
    [first('datalist option').length, first('datalist option').attr('value')],
    [MAX_SUGGESTED_TAGS, 'all'],
  );
});

test('a note goes to the trash, comes back, and is removed for good only from there', async (t) => {
  const { site, owner, note } = await setUp(t);
  await site.publish('Hello');
  assert.equal((await owner.post('/admin/notes/1/purge')).status, 400);
  const trashed = await owner.post('/admin/notes/1/trash', { back: 'https://elsewhere.example/' });
  assert.equal(trashed.headers.get('location'), '/admin/notes');
  assert.equal(textOf(await (await owner.follow(trashed)).text(), '.notice'), 'Moved to the trash. Undo');
  assert.equal((await site.request('/notes/hello')).status, 410);
  await owner.post('/admin/notes/1/restore');
  assert.equal((await site.request('/notes/hello')).status, 200);

  await owner.post('/admin/notes/1/trash');
  assert.equal((await owner.get('/admin/notes/1/purge')).status, 200);
  assert.equal(note(1).state, 'deleted');
  await owner.post('/admin/notes/1/purge');
  for (const route of ['1', '1/versions', 'x', '9'.repeat(30)])
    assert.equal((await owner.get(`/admin/notes/${route}`)).status, 404);
});

test('an earlier version comes back without changing who sees the note, or losing the newer one', async (t) => {
  const { site, owner, edit, note } = await setUp(t);
  await site.publish({ content: 'Text 1', location: 'geo:1,2' });
  for (let n = 2; n <= VERSIONS_PER_PAGE + 1; n++) {
    await edit(1, {
      content: [`Text ${n}`],
      name: ['Later'],
      visibility: ['private'],
      'location-visibility': ['private'],
    });
  }
  const first = load(await owner.text('/admin/notes/1/versions'));
  assert.equal(first('.card').length, VERSIONS_PER_PAGE);
  assert.match(
    textOf(await owner.text(first('[rel=next]').attr('href')), '.card'),
    /^Version 1 .*Text 1 Also holds location$/,
  );

  assert.equal((await owner.post('/admin/notes/1/versions/99')).status, 404);
  await owner.post('/admin/notes/1/versions/1');
  assert.deepEqual([note(1).text, note(1).title, note(1).state], ['Text 1', null, 'private']);
  assert.match(await owner.text('/admin/notes/1/versions'), /Text 11/);
});

test('only the owner sees a hidden note at its own address, whoever asks first', async (t) => {
  const { site, owner } = await setUp(t);
  const answer = async (route, cookie) => {
    const response = await site.request(route, { headers: cookie && { cookie } });
    const { date: _date, ...headers } = Object.fromEntries(response.headers);
    return { status: response.status, headers, page: await response.text() };
  };
  for (const hidden of [{ 'post-status': 'draft' }, { visibility: 'private' }, { published: '2999-01-01' }]) {
    const route = `/notes/${(await site.publish({ content: 'Hidden words', ...hidden })).slug}`;
    for (const cookie of [undefined, 'starpunk_session=wrong', undefined]) {
      assert.deepEqual(await answer(route, cookie), await answer('/notes/never-was', cookie));
      const { status, headers, page } = await answer(route, owner.cookie());
      assert.deepEqual([status, headers['cache-control'], headers.etag], [200, 'private, no-store', undefined]);
      assert.match(page, /owner-bar.*Hidden words/s);
    }
  }
  await site.publish('Open');
  for (const cookie of [owner.cookie(), undefined, owner.cookie(), 'starpunk_session=wrong']) {
    const { headers, page } = await answer('/notes/open', cookie);
    assert.equal(page.includes('owner-bar'), cookie === owner.cookie());
    assert.equal(headers['set-cookie'], undefined);
  }
});

test('a draft or scheduled note is published from its own page, in the version that the page showed', async (t) => {
  const { site, owner, edit, note } = await setUp(t);
  for (const hidden of [{ 'post-status': 'draft' }, { published: '2999-01-01' }]) {
    const { id, slug } = await site.publish({ content: 'Soon', ...hidden });
    const bar = async () => formFields(await owner.text(`/notes/${slug}`), '.owner-bar form');
    const stale = await bar();
    await edit(id, { content: ['Changed'] });
    assert.equal((await owner.post(`/admin/notes/${id}/publish`, stale)).status, 409);
    const response = await owner.post(`/admin/notes/${id}/publish`, await bar());
    assert.equal(response.headers.get('location'), `/notes/${slug}`);
    assert.equal(note(id).state, 'public');
  }
});
