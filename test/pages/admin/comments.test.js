import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'cheerio';
import { approveResponse } from '../../../dist/core/responses/moderation.js';
import { commentsOn, sendComment } from '../../support/comments.js';
import { textOf } from '../../support/forms.js';
import { rawRequest } from '../../support/net.js';
import { signIn } from '../../support/owner.js';
import { startProgram } from '../../support/program.js';
import { openSite, startSite } from '../../support/site.js';

test('the switch holds at once on every worker, and the environment wins after a restart', async (t) => {
  const program = await startProgram(t, { WORKERS: '2' });
  const { context, publish } = await openSite(t, program.env);
  const note = await publish('Tea', { slug: 'tea' });
  const owner = await signIn(program);
  const url = `${program.url}/notes/tea`;
  /** Each on a connection of its own, so that both workers answer. */
  async function page() {
    const answers = await Promise.all(Array.from({ length: 8 }, () => rawRequest(url)));
    assert.equal(new Set(answers.map(({ headers }) => headers.etag)).size, 1);
    return { html: answers[0].text, etag: answers[0].headers.etag };
  }

  const off = await page();
  assert.doesNotMatch(off.html, /comment/i);
  assert.doesNotMatch(await owner.text('/admin'), /name="comments"/);
  assert.equal((await fetch(`${url}/comment`)).status, 404);
  assert.equal((await owner.post('/admin/comments', { COMMENT_FORM: 'perhaps' })).status, 400);
  await owner.post('/admin/comments', { COMMENT_FORM: 'true' });
  const on = await page();
  assert.match(on.html, /comments\.css.*comment-form/s);
  await owner.post('/admin/comments', { COMMENT_FORM: 'false' });
  assert.deepEqual(await page(), off);
  const late = await sendComment({ url: program.url, context }, note, { content: 'Too late' });
  assert.deepEqual([late.status, textOf(await late.text(), 'textarea')], [403, 'Too late']);

  await program.stop();
  await startProgram(t, { ...program.env, WORKERS: '1', COMMENT_FORM: 'true' });
  assert.equal((await rawRequest(url, { headers: { 'if-none-match': off.etag } })).status, 200);
  await owner.post('/admin/comments', { COMMENT_FORM: 'false' });
  assert.deepEqual(await page(), on);
  assert.match(textOf(await owner.text('/admin/comments'), 'main'), /On Fixed by COMMENT_FORM in the environment/);
});

test('among all comments, a rejected one does not look as if it waited', async (t) => {
  const site = await startSite(t, { COMMENT_FORM: 'true' });
  const [note, owner] = [await site.publish('Tea'), await signIn(site)];
  for (const name of ['Ada', 'Bea']) await sendComment(site, note, { name, content: `From ${name}` });
  const { id } = commentsOn(site.context, note).find(({ authorName }) => authorName === 'Bea');
  await owner.post(`/admin/mentions/${id}/reject`);
  const $ = load(await owner.text('/admin/comments'));
  assert.equal($('.event').length, 2);
  assert.equal($('.event:has(.badge:contains(rejected)) .e-content').text(), 'From Bea');
});

test('the owner finds a comment and deletes it for good', async (t) => {
  const site = await startSite(t, { COMMENT_FORM: 'true' });
  const { db } = site.context;
  const note = await site.publish('Tea', { slug: 'tea' });
  await sendComment(site, note, { name: 'Ada', content: 'Regrettable' });
  await sendComment(site, note, { name: 'Bea', content: 'Quince' });
  for (const { id } of commentsOn(site.context, note)) await approveResponse(db, id, 1);
  const answer = { content: 'Noted', 'in-reply-to': commentsOn(site.context, note)[0].url, visibility: 'unlisted' };
  await site.publish(answer, { slug: 'answer' });
  for (const route of ['/notes/tea', '/notes/answer']) assert.match(await site.text(route), /Regrettable/);

  const owner = await signIn(site);
  await sendComment(site, note, { name: 'Cy', url: 'cy.example' });
  for (const route of ['/admin/comments', '/admin/activity', '/admin/mentions']) {
    assert.equal(textOf(await owner.text(route), '.events [name=rule]'), 'Block domain cy.example');
  }
  const buttons = load(await owner.text('/admin/comments?q=ada'))('button:contains(Delete for good)');
  assert.equal(buttons.length, 1);
  await owner.post(buttons.attr('formaction'));
  for (const route of ['/notes/tea', '/notes/answer']) {
    const shown = textOf(await site.text(route), 'main');
    assert.match(shown, /Noted/);
    assert.doesNotMatch(shown, /Regrettable|Ada/);
  }
  for (const { name } of db.all("SELECT name FROM sqlite_schema WHERE type = 'table'")) {
    assert.doesNotMatch(JSON.stringify(db.all(`SELECT * FROM ${name}`)), /Regrettable|"Ada/, name);
  }
  assert.deepEqual(
    commentsOn(site.context, note).map(({ authorName }) => authorName),
    ['Bea', 'Cy'],
  );

  assert.doesNotMatch(await owner.text('/admin/comments'), /TRUST_PROXY/);
  assert.match(await owner.text('/admin/comments', { headers: { 'x-forwarded-for': '192.0.2.1' } }), /TRUST_PROXY/);
});
