import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findNoteByRoute } from '../../../dist/core/notes/addresses.js';
import { permalinkRoute } from '../../../dist/core/notes/permalinks.js';
import { ownReplies } from '../../../dist/core/notes/threads.js';
import { deleteNote, releaseNote, undeleteNote, updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { tempFolder } from '../../support/folders.js';
import { importNote, openSite } from '../../support/site.js';

const DRAFT = { 'post-status': ['draft'] };
const OPEN = { 'post-status': ['published'] };
const PAGE = { 'mp-channel': ['pages'] };

test('the addresses of notes', async (t) => {
  const { context, publish } = await openSite(t);
  const { db } = context;
  const edit = (note, changes, slug) =>
    updateNote(context, note.id, { properties: ({ properties }) => ({ ...properties, ...changes }), slug });
  const leadsTo = (route) => findNoteByRoute(context, route)?.id;

  await t.test('words that were taken out of a draft leave its slug when it opens', async () => {
    const draft = await publish({ content: 'Leaving Acme on Friday', ...DRAFT });
    assert.equal((await edit(draft, { content: ['News soon'] })).slug, 'leaving-acme-on-friday');
    assert.equal((await edit(draft, OPEN)).slug, 'news-soon');
    assert.equal(leadsTo('/notes/leaving-acme-on-friday'), draft.id);
    await edit(draft, { content: ['Other words'], ...DRAFT });
    assert.equal((await edit(draft, OPEN)).slug, 'news-soon', 'readers have had this one');
  });

  await t.test('so do words that went behind a warning, and it holds for every way of opening', async () => {
    const warned = await publish({ content: 'He dies', visibility: 'private' });
    assert.equal((await edit(warned, { 'content-warning': ['Spoiler'], visibility: ['unlisted'] })).slug, 'spoiler');

    const scheduled = await publish({ content: 'Old plan', published: '2999-01-01' });
    await edit(scheduled, { content: ['New plan'] });
    await db.write(() => db.run('UPDATE notes SET published_at = 1 WHERE id = ?', scheduled.id));
    assert.equal((await releaseNote(context, scheduled.id)).slug, 'new-plan');

    const trashed = await publish({ content: 'Angry words', ...DRAFT });
    await deleteNote(context, trashed.id);
    await edit(trashed, { content: ['Calm words'], ...OPEN });
    assert.equal((await undeleteNote(context, trashed.id)).slug, 'calm-words');
  });

  await t.test('a slug stays if its words do, or if the author chose it', async () => {
    const kept = await publish({ content: 'Tea time', ...DRAFT });
    assert.equal((await edit(kept, { content: ['It is tea time again'], ...OPEN })).slug, 'tea-time');
    const chosen = await publish({ content: 'Mine', ...DRAFT }, { slug: 'mine' });
    assert.equal((await edit(chosen, { content: ['Yours'], ...OPEN })).slug, 'mine');
    const renamed = await publish({ content: 'First', ...DRAFT });
    assert.equal((await edit(renamed, { content: ['Second'], ...OPEN }, 'first')).slug, 'first');
    const random = await publish({ content: '日記', ...DRAFT });
    assert.equal((await edit(random, OPEN)).slug, random.slug);
  });

  await t.test('where nobody recorded who chose it, the first version tells', async () => {
    const bring = (slug, content) =>
      importNote(context, { slug, properties: { content: [content], ...DRAFT } }, { key: slug });
    assert.equal((await edit(await bring('i-quit', 'I quit'), { content: ['I stay'], ...OPEN })).slug, 'i-stay');
    assert.equal((await edit(await bring('plans', 'I quit'), { content: ['I stay'], ...OPEN })).slug, 'plans');
  });

  await t.test('a note becomes a page and back, and every former address leads to it', async () => {
    const note = await publish({ name: 'About', content: 'Me' });
    assert.equal(leadsTo('/about'), undefined);
    assert.equal(permalinkRoute(await edit(note, PAGE)), '/about');
    assert.equal(permalinkRoute(await edit(note, {}, 'me')), '/me');
    assert.equal(permalinkRoute(await edit(note, { 'mp-channel': [] })), '/notes/me');
    for (const route of ['/about', '/notes/about', '/me', '/notes/me']) assert.equal(leadsTo(route), note.id, route);
  });

  await t.test('a page takes no route of the site, and no imported address', async () => {
    assert.equal((await publish({ name: 'Admin', ...PAGE })).slug, 'admin-2');
    assert.equal((await edit(await publish('Search'), PAGE)).slug, 'search-2');
    const old = await importNote(context, { properties: { content: ['Old'] } }, { key: 'old', oldPaths: ['/now/'] });
    assert.equal((await publish({ name: 'Now', ...PAGE })).slug, 'now-2');
    assert.equal(leadsTo('/now'), old.id);
  });
});

test('a reply to a page threads, also after the site has moved', async (t) => {
  const DATA_DIR = tempFolder(t);
  const old = await openSite(t, { DATA_DIR, BASE_URL: 'https://old.example/' });
  const page = await old.publish({ name: 'About', ...PAGE });
  const reply = await old.publish({
    content: '[Shop](https://old.example/shop)',
    'in-reply-to': 'https://old.example/about',
  });
  const { context } = await openSite(t, { DATA_DIR, BASE_URL: 'https://new.example/' });
  const edited = await updateNote(context, reply.id, {
    properties: ({ properties }) => ({ ...properties, name: ['New'] }),
  });
  assert.deepEqual(
    ownReplies(context.db, page.id, 5).map(({ id }) => id),
    [reply.id],
  );
  assert.match(edited.html, /href="https:\/\/old.example\/shop"/);
});
