import assert from 'node:assert/strict';
import { test } from 'node:test';
import { answerRoute, sendAnswer, threadAt } from '../../support/answers.js';
import { signIn } from '../../support/owner.js';
import { jobsOf, settled } from '../../support/peer.js';
import { startSite } from '../../support/site.js';

test('two sites take five turns by Webmention, and each shows the exchange', async (t) => {
  const [ada, bob] = [await startSite(t), await startSite(t)];
  const owners = new Map([
    [ada, await signIn(ada)],
    [bob, await signIn(bob)],
  ]);
  async function answer(site, other, words) {
    await settled(other);
    await settled(site);
    assert.equal((await sendAnswer(owners.get(site), answerRoute(site), words)).status, 303);
  }

  const question = ada.context.urls.note((await ada.publish('Tea or coffee?')).slug);
  const reply = bob.context.urls.note((await bob.publish({ content: 'Tea.', 'in-reply-to': question })).slug);
  await answer(ada, bob, 'Green?');
  await answer(bob, ada, 'Black.');
  await answer(ada, bob, 'So be it.');
  await settled(ada);
  await settled(bob);

  assert.deepEqual(await threadAt(question), ['Tea.', 'Green?', 'Black.', 'So be it.']);
  assert.deepEqual(await threadAt(reply), ['Green?', 'Black.']);
  const { id, version } = bob.context.db.get("SELECT id, version FROM mentions WHERE status = 'pending'");
  await owners.get(bob).post(`/admin/mentions/${id}/approve`, { version });
  assert.deepEqual(await threadAt(reply), ['Green?', 'Black.', 'So be it.']);
  assert.doesNotMatch(await ada.text('/feed.json'), /Green|So be it/);
  for (const site of [ada, bob]) {
    assert.deepEqual(
      jobsOf(site, 'send-webmention').map(({ state }) => state),
      ['done', 'done'],
    );
  }
});
