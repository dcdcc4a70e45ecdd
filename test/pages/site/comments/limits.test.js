import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SENDER_LIMITS } from '../../../../dist/core/comments/senders.js';
import { approveResponse } from '../../../../dist/core/responses/moderation.js';
import { addResponse, MAX_PENDING, MAX_PENDING_COMMENTS } from '../../../../dist/core/responses/record.js';
import { MAX_COMMENT_BYTES } from '../../../../dist/pages/site/comments/routes.js';
import { commentsOn, postForm, previewed, sendComment } from '../../../support/comments.js';
import { formFields, textOf } from '../../../support/forms.js';
import { rawRequest } from '../../../support/net.js';
import { signIn } from '../../../support/owner.js';
import { startProgram } from '../../../support/program.js';
import { response } from '../../../support/responses.js';
import { openSite, startSite } from '../../../support/site.js';

const [BURST, DAY] = SENDER_LIMITS;

async function statusesOf(count, send) {
  const tally = {};
  for (let from = 0; from < count; from += 30) {
    const batch = Array.from({ length: Math.min(30, count - from) }, (_, n) => send(from + n));
    for (const { status } of await Promise.all(batch)) tally[status] = (tally[status] ?? 0) + 1;
  }
  return tally;
}

test('a flood meets the same limits on two workers, crowds nothing out, and is cleared at once', async (t) => {
  const program = await startProgram(t, { WORKERS: '2', COMMENT_FORM: 'true', TRUST_PROXY: 'true' });
  const { context, publish } = await openSite(t, program.env);
  const { db } = context;
  // Under a key left to chance, two of these senders could have the same hash.
  await db.write(() => db.run('UPDATE comment_key SET key = zeroblob(32)'));
  const site = { url: program.url, context };
  const { total, perNote } = MAX_PENDING_COMMENTS;
  const notes = [];
  for (let n = 0; n <= total / perNote; n++) notes.push(await publish(`Note ${n}`));
  const [first, ...others] = notes;

  const forms = ['203.0.113.9', '::ffff:203.0.113.9', '198.51.100.1, 203.0.113.9'];
  for (const addressOf of [(n) => forms[n % 3], (n) => `2001:db8:ffff:${n}::${n}`]) {
    const send = (n) => sendComment(site, first, { content: `${n} ${addressOf(0).length}` }, addressOf(n));
    assert.deepEqual(await statusesOf(30, send), { 303: BURST.count, 429: 30 - BURST.count });
  }
  assert.equal(db.connection.serialize().includes('203.0.113.9'), false);

  await statusesOf(perNote + 20, (n) => sendComment(site, first, { content: `Spam ${n}` }));
  assert.equal(commentsOn(context, first).length, perNote);
  const spread = await statusesOf(total, (n) => sendComment(site, others[n % others.length], { content: `Spam ${n}` }));
  assert.deepEqual(spread, { 303: total - perNote, 429: perNote });
  const refused = await (await sendComment(site, others[0], { content: 'A real one' })).text();
  assert.match(textOf(refused, '[role=alert]'), /Too many comments are waiting/);

  await db.write(() => {
    for (let n = 0; n < MAX_PENDING.total; n++) {
      const reply = { ...response('ada', 'reply', `${n}`), url: `https://${n}.example/`, receivedAt: 1 };
      assert.equal(addResponse(db, first.id, reply, false).state, 'done');
    }
  });

  const owner = await signIn(program);
  const clear = async (fields) =>
    (await owner.follow(await owner.post('/admin/comments/delete-waiting', fields))).text();
  const seen = formFields(await owner.text('/admin/comments'), '[action$=delete-waiting]');
  await approveResponse(db, commentsOn(context, first)[0].id, 1);
  assert.match(await clear({ ...seen, note: first.id }), new RegExp(`Deleted ${perNote - 1} comments`));
  const again = await postForm(site, others[0], { ...formFields(refused, '.comment-form'), action: 'send' });
  assert.equal(again.status, 303);
  assert.match(await clear(seen), new RegExp(`Deleted ${total - perNote} comments`));
  assert.deepEqual(
    notes.flatMap((note) => commentsOn(context, note)).map(({ status }) => status),
    ['approved', 'pending'],
  );
  assert.equal(db.get("SELECT count(*) AS n FROM mentions WHERE via <> 'comment'").n, MAX_PENDING.total);
});

test('a sender is let in again as time passes, and without TRUST_PROXY cannot claim to be another', async (t) => {
  const site = await startSite(t, { COMMENT_FORM: 'true' });
  const note = await site.publish('Tea');
  t.mock.timers.enable({ apis: ['Date'], now: Date.now() });
  const acceptedAfter = async (ms) => {
    t.mock.timers.setTime(Date.now() + ms);
    return (await statusesOf(8, (n) => sendComment(site, note, { content: `${Date.now()} ${n}` })))[303] ?? 0;
  };
  for (let sent = 0; sent < DAY.count; sent += BURST.count)
    assert.equal(await acceptedAfter(BURST.withinMs), BURST.count);
  assert.equal(await acceptedAfter(BURST.withinMs), 0);
  const refused = await (await sendComment(site, note, { content: 'Kept' })).text();
  assert.match(textOf(refused, '[role=alert]'), /from your network/);
  assert.equal(textOf(refused, 'textarea'), 'Kept');
  assert.equal(await acceptedAfter(DAY.withinMs), BURST.count);
  assert.equal(site.context.db.get('SELECT count(*) AS n FROM comments_sent').n, BURST.count);
});

test('what no form would send is refused', async (t) => {
  const site = await startSite(t, { COMMENT_FORM: 'true' });
  const note = await site.publish('Tea', { slug: 'tea' });
  const post = async (options) => (await site.request('/notes/tea/comment', { method: 'POST', ...options })).status;
  assert.equal(await post({}), 400);
  assert.equal(await post({ body: '{}', headers: { 'content-type': 'application/json' } }), 415);
  assert.equal((await postForm(site, note, previewed(site.context, note, { to: 'x' }))).status, 409);
  const headers = { 'content-type': 'application/x-www-form-urlencoded', 'content-length': MAX_COMMENT_BYTES + 1 };
  assert.equal((await rawRequest(`${site.url}/notes/tea/comment`, { method: 'POST', headers })).status, 413);
});
