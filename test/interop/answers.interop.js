import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as vocab from '@fedify/vocab';
import { listPrivateAnswers } from '../../dist/core/answers/private-answers.js';
import { answerRoute, sendAnswer, threadAt, turnsAt } from '../support/answers.js';
import { startFederatedSite } from '../support/fediverse.js';
import { signIn } from '../support/owner.js';
import { settled } from '../support/peer.js';
import { startFedify } from './fedify-server.js';

test('taking turns with Fedify', async (t) => {
  const site = await startFederatedSite(t);
  const [owner, fedify] = [await signIn(site), await startFedify(t, 'draft-cavage-http-signatures-12')];
  const { documentLoader, contextLoader } = fedify.context;
  const loaders = { documentLoader, contextLoader };
  const [ada, bob] = [await fedify.context.lookupObject(site.actor), fedify.context.getActorUri('bob')];

  /** Bob writes, and the owner answers. Resolves to that answer as Fedify read it. */
  async function exchange(kind, values, words) {
    const post = new vocab.Note({ id: fedify.newId(), attribution: bob, ...values });
    fedify.posts.set(post.id.href, post);
    await fedify.send('bob', ada, vocab.Create, { object: post });
    await sendAnswer(owner, answerRoute(site, kind), words);
    const answer = await (await fedify.next(vocab.Create)).getObject(loaders);
    const { value: mention } = await answer.getTags(loaders).next();
    assert.deepEqual([answer.replyTargetId, String(answer.content), mention.href], [post.id, `<p>${words}</p>`, bob]);
    return answer;
  }

  await t.test('five in public make one thread on both sides', async () => {
    const url = site.context.urls.note((await site.publish('Tea or coffee?')).slug);
    const reply = (content, parent) => ({ content, replyTarget: parent.id, to: vocab.PUBLIC_COLLECTION, cc: ada.id });
    const first = await exchange('response', reply('Tea.', await fedify.context.lookupObject(url)), 'Green?');
    const second = await exchange('response', reply('Black.', first), 'So be it.');
    assert.deepEqual(second.ccIds, [vocab.PUBLIC_COLLECTION, bob]);
    assert.deepEqual(await threadAt(url), ['Tea.', 'Green?', 'Black.', 'So be it.']);

    const there = [];
    for (let id = second.id; id; id = there[0].replyTargetId) {
      there.unshift(fedify.posts.get(id.href) ?? (await fedify.context.lookupObject(id)));
    }
    assert.deepEqual(
      there.map(({ content }) => String(content).replace(/<\/?p>/g, '')),
      ['Tea or coffee?', 'Tea.', 'Green?', 'Black.', 'So be it.'],
    );
  });

  await t.test('those in private reach Bob alone, and one is taken back', async () => {
    const first = await exchange('message', { content: 'Psst', to: ada.id }, 'Yes?');
    const second = await exchange('message', { content: 'Cake', to: ada.id, replyTarget: first.id }, 'Never');
    assert.deepEqual([second.toIds, second.ccIds, (await fetch(second.id)).status], [[bob], [], 404]);
    await owner.post(`/admin/answer/sent/${listPrivateAnswers(site.context.db, 1, 0)[0].id}/take-back`);
    assert.deepEqual((await fedify.next(vocab.Delete)).objectId, second.id);
    await settled(site);
    assert.deepEqual(await turnsAt(owner, answerRoute(site, 'message')), [
      'bob of Fedify: Psst (private)',
      'You: Yes? (delivered)',
      'bob of Fedify: Cake (private)',
    ]);
  });
});
