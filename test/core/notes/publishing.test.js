import assert from 'node:assert/strict';
import test from 'node:test';
import { currentGeneration } from '../../../dist/base/db/generation.js';
import { findNoteByUrl } from '../../../dist/core/notes/addresses.js';
import { listedMonths } from '../../../dist/core/notes/listing/lists.js';
import { ownerNotes } from '../../../dist/core/notes/listing/owner-lists.js';
import { earlierVersions, findNote } from '../../../dist/core/notes/store.js';
import { allTags, listedTags } from '../../../dist/core/notes/tags.js';
import {
  deleteNote,
  EditConflict,
  importNotes,
  purgeNote,
  undeleteNote,
  updateNote,
} from '../../../dist/core/notes/writing/publishing.js';
import { updateSiteSettings } from '../../../dist/core/update-settings.js';
import { importNote, openSite } from '../../support/site.js';

const set = (changes, more) => ({ properties: (note) => ({ ...note.properties, ...changes }), ...more });

test('the source is stored as it was sent', async (t) => {
  const { context, publish } = await openSite(t);
  const sent = {
    content: ['  a\r\n\u0000\ud800<b>'],
    published: ['2020-01-02T03:04:05+01:00'],
    constructor: [{ x: [1.5, null] }],
  };
  const { id } = await publish(sent);
  assert.deepEqual(findNote(context.db, id).properties, sent);
  assert.equal(findNote(context.db, id).title, null);
});

test('what cannot be published is refused by name, and leaves nothing', async (t) => {
  const { context, publish } = await openSite(t);
  const rows = [
    [{ content: ' ', 'post-status': 'draft' }, 'content'],
    [{ content: { unknown: 'a' } }, 'content'],
    [{ content: 'a', visibility: 'friends' }, 'visibility'],
    [{ content: 'a', visibility: ['public', 'private'] }, 'visibility'],
    [{ content: 'a', visibility: { private: true } }, 'visibility'],
    [{ content: 'a', 'post-status': 'pending' }, 'post-status'],
    [{ content: 'a', published: 1_600_000_000 }, 'published'],
    [{ content: 'a', updated: 'soon' }, 'updated'],
  ];
  const [good] = await Promise.all([
    publish('kept'),
    ...rows.map(([source, field]) => assert.rejects(publish(source), { field })),
  ]);
  assert.deepEqual(ownerNotes(context.db, { limit: 10 }), [good]);
});

test('edits that arrive at once all count', async (t) => {
  const { context, publish } = await openSite(t);
  const { id } = await publish('start');
  const append = (word) => ({
    properties: ({ properties }) => ({ ...properties, content: [`${properties.content[0]} ${word}`] }),
  });
  await Promise.all(['a', 'b', 'c', 'd'].map((word) => updateNote(context, id, append(word))));
  const note = findNote(context.db, id);
  assert.deepEqual(note.text.split(' ').sort(), ['a', 'b', 'c', 'd', 'start']);
  assert.deepEqual(
    earlierVersions(context.db, id, 10).map(({ version }) => version),
    [4, 3, 2, 1],
  );
  await assert.rejects(updateNote(context, id, set({ content: ['late'] }, { version: 1 })), EditConflict);
  assert.equal((await updateNote(context, id, set({}))).version, note.version, 'no change is no version');
});

test('a former slug keeps leading to its note', async (t) => {
  const { context, publish } = await openSite(t);
  const first = await publish('a', { slug: '朝' });
  const moved = await updateNote(context, first.id, set({}, { slug: 'new' }));
  assert.equal(moved.guid, first.guid);
  assert.equal((await publish('b', { slug: '朝' })).slug, '朝-2');
  for (const slug of ['朝', '%E6%9C%9D', 'new/', 'new?x#y']) {
    assert.equal(findNoteByUrl(context, `${context.urls.root}/notes/${slug}`).id, first.id, slug);
  }
  assert.equal((await updateNote(context, first.id, set({}, { slug: '朝' }))).slug, '朝');
});

test('a draft is dated when it is published, and readers notice nothing until then', async (t) => {
  const { context, publish } = await openSite(t);
  const generation = currentGeneration(context.db);
  const origin = { key: 'old', createdAt: 1000 };
  const draft = await importNote(context, { properties: { content: ['a'], 'post-status': ['draft'] } }, origin);
  assert.equal(draft.properties.published, undefined);
  await undeleteNote(context, (await deleteNote(context, draft.id)).id);
  assert.equal(currentGeneration(context.db), generation);
  const other = await publish('b');
  const published = await updateNote(context, draft.id, set({ 'post-status': ['published'] }));
  assert.ok(published.publishedAt >= other.publishedAt);
  assert.equal((await updateNote(context, draft.id, set({ published: [] }))).publishedAt, published.publishedAt);
  assert.equal(await importNote(context, { properties: { content: ['again'] } }, origin), undefined);
});

test('tag and month counts follow every change', async (t) => {
  const { context, publish } = await openSite(t);
  const { db } = context;
  const counts = () =>
    [...listedTags(db, 9), ...listedMonths(db)].map((row) => `${row.tag ?? row.month}:${row.count}`).join(' ');
  const note = await publish({ content: '#a #b', published: '2020-01-31T23:30:00Z' });
  await publish({ content: '#a', published: '2020-01-10T00:00:00Z' });
  assert.equal(counts(), 'a:2 b:1 2020-01:2');
  await updateSiteSettings(db, { timeZone: 'Asia/Tokyo' });
  assert.equal(counts(), 'a:2 b:1 2020-02:1 2020-01:1');
  await updateNote(context, note.id, set({ visibility: ['private'] }));
  assert.equal(counts(), 'a:1 2020-01:1');
  assert.deepEqual(
    allTags(db).map(({ tag }) => tag),
    ['a', 'b'],
  );
  await assert.rejects(purgeNote(context, note.id), /trash/);
  await deleteNote(context, note.id);
  await purgeNote(context, note.id);
  assert.deepEqual([counts(), allTags(db).length, earlierVersions(db, note.id, 9)], ['a:1 2020-01:1', 1, []]);
});

test('notes that are imported together keep their order, even when one is slow to render', async (t) => {
  const { context } = await openSite(t);
  const texts = ['A *long* one.\n\n'.repeat(4000), 'b', 'c'];
  const notes = await importNotes(
    context,
    texts.map((text) => ({ properties: { content: [text] }, origin: { key: text } })),
  );
  assert.deepEqual(
    notes.map(({ id }) => id),
    [1, 2, 3],
  );
});

test('a note that is refused, before or inside the transaction, costs the others of its import nothing', async (t) => {
  const { context } = await openSite(t);
  const inputs = [{ content: ['a #t'] }, {}, { content: ['b #t'], published: ['soon'] }, { content: ['c #t'] }].map(
    (properties, key) => ({ properties, origin: { key: String(key) } }),
  );
  const fates = await importNotes(context, [...inputs, inputs[0]]);
  assert.deepEqual(
    fates.map((fate) => fate?.slug ?? fate?.field),
    ['a-t', 'content', 'published', 'c-t', undefined],
  );
  assert.deepEqual(context.db.all('SELECT tag, total FROM tags'), [{ tag: 't', total: 2 }]);
});
