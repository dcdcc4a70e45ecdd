import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'cheerio';
import { standingFailure } from '../../../dist/core/activity/failures.js';
import { listPrivateAnswers } from '../../../dist/core/answers/private-answers.js';
import { answerFields, answerRoute, sendAnswer, turnsAt } from '../../support/answers.js';
import { startFederatedSite, startRemote } from '../../support/fediverse.js';
import { textOf } from '../../support/forms.js';
import { signIn } from '../../support/owner.js';
import { pressButton } from '../../support/peer.js';

test('private answers', async (t) => {
  const site = await startFederatedSite(t);
  const { db } = site.context;
  const [owner, remote] = [await signIn(site), await startRemote(t, site)];
  const [bob, cy] = [remote.account('bob'), remote.account('cy')];
  await cy.follow();
  await remote.news();
  const whisper = async (content, more) => (await bob.write({ content, to: [site.actor], cc: [], ...more })).activity;
  const route = () => answerRoute(site, 'message');
  const newest = () => listPrivateAnswers(db, 1, 0)[0];
  const takeBack = () => owner.post(`/admin/answer/sent/${newest().id}/take-back`);
  let sent;

  await t.test('go once, to the author alone, and are no note', async () => {
    const { object: parent } = await whisper('Psst', { to: [`${bob.id}/followers`], cc: [site.actor, cy.id] });
    const fields = { ...(await answerFields(owner, route())), content: `*Yes*, ${cy.handle}`, visibility: 'public' };
    await Promise.all([owner.post(route(), fields), owner.post(route(), fields)]);
    const [create, ...more] = await remote.news();
    sent = create.object;
    assert.deepEqual([create.path, create.to, create.cc, more], ['/users/bob/inbox', [bob.id], [], []]);
    assert.deepEqual([sent.inReplyTo, sent.to, sent.cc, sent.url], [parent.id, [bob.id], [], undefined]);
    assert.deepEqual(sent.tag, [{ type: 'Mention', name: bob.handle, href: bob.id }]);
    assert.match(sent.content, /^<p><em>Yes<\/em>, /);
    assert.deepEqual([(await fetch(sent.id)).status, db.all('SELECT id FROM notes')], [404, []]);
  });

  await t.test('show in order with what that account sent, and nobody else', async () => {
    await cy.write({ content: 'Another matter', to: [site.actor] });
    await whisper('Good', { inReplyTo: sent.id });
    const [first, answer, next, ...more] = await turnsAt(owner, route());
    assert.deepEqual([first, next, more], ['BOB: Psst (private)', 'BOB: Good (private)', []]);
    assert.match(answer, /^You: Yes.* \(delivered\)$/);
  });

  await t.test('refuse what cannot go whole, and keep the text', async () => {
    for (const content of ['![A cat](/media/cat.jpg)', '<details>Hush</details>', 'a'.repeat(5001)]) {
      const answer = await sendAnswer(owner, route(), content);
      assert.deepEqual([answer.status, textOf(await answer.text(), 'textarea')], [400, content]);
    }
    assert.deepEqual(await remote.news(), []);
  });

  await t.test('say when they were not delivered, until they are', async () => {
    remote.answer = () => [403];
    await sendAnswer(owner, route(), 'Refused');
    await remote.news();
    assert.equal((await turnsAt(owner, route())).at(-1), 'You: Refused (not delivered)');
    assert.ok(standingFailure(db, `answer ${newest().id}`));
    remote.answer = undefined;
    await pressButton(site, owner, load(await owner.text(route())), 'Try again');
    await remote.news();
    assert.equal((await turnsAt(owner, route())).at(-1), 'You: Refused (delivered)');
    assert.equal(standingFailure(db, `answer ${newest().id}`), undefined);
  });

  await t.test('an editor that is opened on the message leads here', async () => {
    const { object } = await whisper('Again');
    const $ = load(await owner.text(`/admin?in-reply-to=${encodeURIComponent(object.id)}`));
    assert.equal($('.answering .notice a').attr('href'), route());
  });

  await t.test('can be taken back, also once the messages are deleted', async () => {
    await db.write(() => db.run('DELETE FROM private_messages'));
    await takeBack();
    await takeBack();
    const news = await remote.news();
    assert.deepEqual(
      news.map(({ type, to, path }) => [type, to, path]),
      Array(2).fill(['Delete', [bob.id], '/users/bob/inbox']),
    );
    assert.ok(news.some(({ object }) => object.id === sent.id));
    assert.deepEqual(await turnsAt(owner, '/admin/answer/sent'), []);
  });

  await t.test('one that is taken back while it waits is never sent', async () => {
    await whisper('Last');
    remote.answer = () => [500, { 'retry-after': '3600' }];
    await sendAnswer(owner, route(), 'Regretted');
    await remote.news();
    assert.deepEqual(await turnsAt(owner, '/admin/answer/sent'), ['You: Regretted (under way)']);
    remote.answer = undefined;
    await takeBack();
    await db.write(() => db.run("UPDATE jobs SET due_at = 0 WHERE kind = 'deliver-activity' AND state = 'waiting'"));
    assert.deepEqual(
      (await remote.news()).map(({ type }) => type),
      ['Delete'],
    );
  });
});
