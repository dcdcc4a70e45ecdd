import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findNote } from '../../../dist/core/notes/store.js';
import { updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { commentUrl, newCommentId } from '../../../dist/core/responses/comment-address.js';
import { recordResponse, withdrawResponse } from '../../../dist/core/responses/from-accounts.js';
import { rejectResponse, setDomainRule } from '../../../dist/core/responses/moderation.js';
import { insertResponse, selectResponses } from '../../../dist/core/responses/store.js';
import { answerFields, answerRoute, sendAnswer, turnsAt } from '../../support/answers.js';
import { formFields, submitEditor, textOf } from '../../support/forms.js';
import { signIn, visitor } from '../../support/owner.js';
import { jobsOf } from '../../support/peer.js';
import { response } from '../../support/responses.js';
import { startSite } from '../../support/site.js';

test('the page that answers', async (t) => {
  const site = await startSite(t);
  const { context } = site;
  const { db, urls } = context;
  const owner = await signIn(site);
  const note = await site.publish('Tea or coffee?');
  const newest = () => selectResponses(db, 'ORDER BY id DESC LIMIT 1', {})[0];
  const latest = () => findNote(db, db.get('SELECT max(id) AS id FROM notes').id);
  async function arrive(words, changes) {
    await db.write(() => recordResponse(db, note.id, response('bob', 'reply', words, changes)));
    return answerRoute(site);
  }
  async function assertKept(answer, status, problem) {
    const html = await answer.text();
    assert.deepEqual([answer.status, textOf(html, 'textarea')], [status, 'My <words>']);
    assert.match(textOf(html, '#problem, h1'), problem);
    assert.doesNotMatch(latest().text, /My/);
    return html;
  }

  await t.test('shows what went before, approves, makes one unlisted note, and goes back to the place', async () => {
    const back = '/admin/mentions?status=pending#row-9';
    const route = `${await arrive('Tea')}&${new URLSearchParams({ back })}`;
    assert.deepEqual(await turnsAt(owner, route), ['You: Tea or coffee?', 'bob: Tea (waiting)']);
    assert.match(textOf(await owner.text(route), '.answer-form .hint'), /fediverse is switched off.*approves/);
    const fields = { ...(await answerFields(owner, route)), content: 'Green?' };
    const taps = await Promise.all([owner.post(route, fields), owner.post(route, fields)]);
    assert.deepEqual(
      taps.map(({ headers }) => headers.get('location')),
      [back, back],
    );
    const { id, state, properties } = latest();
    assert.deepEqual([id, state, properties['in-reply-to']], [note.id + 1, 'unlisted', [newest().url]]);
    assert.deepEqual(await turnsAt(owner, route), ['You: Tea or coffee?', 'bob: Tea', 'You: Green? (unlisted)']);
    assert.deepEqual([jobsOf(site, 'send-webmention'), jobsOf(site, 'fetch-card')], [[], []]);
  });

  await t.test('is public if the owner says so, keeps a warning, and goes back only to this site', async () => {
    const route = `${await arrive('Spoiler', { warning: 'Plot' })}&back=//elsewhere.example/admin`;
    const answer = await sendAnswer(owner, route, 'Indeed', { visibility: ['public', 'unlisted'] });
    assert.deepEqual([latest().state, latest().warning], ['public', 'Plot']);
    assert.equal(answer.headers.get('location'), answerRoute(site));
  });

  await t.test('hands the text back when the words were changed, rejected or withdrawn', async () => {
    const route = await arrive('Before');
    const fields = { ...(await answerFields(owner, route)), content: 'My <words>' };
    await arrive('Before', { html: 'After' });
    const html = await assertKept(await owner.post(route, fields), 409, /changed their words/);
    assert.deepEqual([textOf(html, '.answered .words'), newest().status], ['After', 'pending']);
    await rejectResponse(db, newest().id);
    await assertKept(await owner.post(route, fields), 409, /rejected/);
    await db.write(() => withdrawResponse(db, newest().account, newest().remoteId));
    await assertKept(await owner.post(route, fields), 404, /withdrawn/);
    assert.equal((await owner.get(route)).status, 404);
  });

  await t.test('holds the text when the session has ended, and refuses an empty one', async () => {
    const route = await arrive('Late');
    assert.equal((await sendAnswer(owner, route, ' \n')).status, 400);
    const fields = { ...(await answerFields(owner, route)), content: 'My <words>' };
    const held = await assertKept(await visitor(site).post(route, fields), 401, /session has ended/);
    const again = await owner.post(route, { ...formFields(held, 'form'), _csrf: undefined });
    const form = formFields(await assertKept(again, 403, /earlier session/), '.answer-form');
    assert.equal(newest().status, 'pending');
    await owner.post(route, { ...form, content: 'At last' });
    assert.deepEqual([latest().text.includes('At last'), newest().status], [true, 'approved']);
  });

  await t.test('goes on to the editor, which shows their words and approves the version that was read', async () => {
    await arrive('First');
    const fields = await answerFields(owner, await arrive('First', { html: 'Second' }));
    const html = await (await owner.post('/admin', { ...fields, content: 'Longer', action: 'preview' })).text();
    const form = formFields(html);
    assert.deepEqual(
      [form.content, form.visibility, textOf(html, '.answered .words')],
      ['Longer', 'unlisted', 'Second'],
    );
    await arrive('First', { html: 'Third' });
    await owner.post('/admin', { ...form, action: 'publish' });
    assert.equal(newest().status, 'pending');
    await submitEditor(owner, `/admin?in-reply-to=${encodeURIComponent(newest().url)}`, { content: 'Again' });
    assert.deepEqual([newest().status, latest().state], ['approved', 'unlisted']);
  });

  await t.test('an app keeps its visibility, and approves only what was never edited, once it publishes', async () => {
    await arrive('App');
    const draft = await site.publish({ content: 'From an app', 'in-reply-to': newest().url, 'post-status': 'draft' });
    assert.equal(newest().status, 'pending');
    await updateNote(context, draft.id, { properties: ({ properties }) => ({ ...properties, 'post-status': [] }) });
    assert.deepEqual([newest().status, latest().state], ['approved', 'public']);
    await arrive('Edited');
    await arrive('Edited', { html: 'Unread' });
    await site.publish({ content: 'From an app', 'in-reply-to': newest().url });
    assert.equal(newest().status, 'pending');
  });

  await t.test('says that a comment has no way back, and answers it at its present address', async () => {
    const remoteId = newCommentId();
    const url = `https://former.example/notes/old#${remoteId}`;
    const comment = { ...response('Eve', 'reply', 'Hi'), via: 'comment', account: '', handle: '', remoteId, url };
    await db.write(() => insertResponse(db, note.id, comment, 'pending'));
    assert.match(textOf(await owner.text(answerRoute(site)), '.answer-form .hint'), /^Eve is not told/);
    await sendAnswer(owner, answerRoute(site), 'Hello');
    assert.deepEqual(latest().properties['in-reply-to'], [commentUrl(urls, note, remoteId)]);
    assert.deepEqual([newest().status, jobsOf(site, 'send-webmention')], ['approved', []]);
  });

  await t.test('sends nothing to someone who was blocked meanwhile', async () => {
    const route = await arrive('Rude', { url: 'https://rude.example/1', account: 'https://rude.example/me' });
    const fields = { ...(await answerFields(owner, route)), content: 'My <words>' };
    await setDomainRule(db, 'rude.example', 'blocked');
    await assertKept(await owner.post(route, fields), 409, /blocked/);
  });

  await t.test('has nothing for a like, or for an id that is none', async () => {
    await db.write(() => recordResponse(db, note.id, response('bob', 'like')));
    for (const route of [answerRoute(site), '/admin/answer', '/admin/answer?message=1e999&response=x']) {
      assert.equal((await owner.get(route)).status, 404);
    }
  });
});
