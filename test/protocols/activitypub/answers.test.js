import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findNote } from '../../../dist/core/notes/store.js';
import { updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { listMessages } from '../../../dist/core/responses/private-messages.js';
import { insertResponse, selectResponses } from '../../../dist/core/responses/store.js';
import { askAboutOldMessages } from '../../../dist/protocols/activitypub/incoming/old-messages.js';
import { answerRoute, sendAnswer, turnsAt } from '../../support/answers.js';
import { PUBLIC, startFederatedSite, startRemote } from '../../support/fediverse.js';
import { signIn } from '../../support/owner.js';
import { jobsOf } from '../../support/peer.js';
import { response } from '../../support/responses.js';

test('public answers and the fediverse', async (t) => {
  const site = await startFederatedSite(t);
  const { context } = site;
  const { db } = context;
  const [owner, remote, fans] = [await signIn(site), await startRemote(t, site), await startRemote(t, site)];
  const bob = remote.account('bob');
  await fans.account('fan').follow();
  const note = await site.publish('Tea?');
  const inReplyTo = await site.objectId(note);
  const followers = `${site.url}/activitypub/followers`;
  const latest = () => findNote(db, db.get('SELECT max(id) AS id FROM notes').id);
  const write = async (properties) => {
    const post = remote.serve(bob.note({ content: 'Words', ...properties }));
    await bob.send({ type: 'Create', object: post });
    return post;
  };
  async function answer(kind, visibility = 'unlisted') {
    await Promise.all([remote.news(), fans.news()]);
    assert.equal((await sendAnswer(owner, answerRoute(site, kind), 'Quite', { visibility })).status, 303);
    return (await remote.news()).map(({ object }) => object);
  }

  await t.test('go to the author in their thread, by no Webmention, and what follows comes home', async () => {
    const post = await write({ inReplyTo, url: `${remote.url}/@bob/1` });
    const [object, ...more] = await answer('response');
    assert.deepEqual([object.inReplyTo, object.to, object.cc, more], [post.id, [followers], [PUBLIC, bob.id], []]);
    assert.deepEqual(object.tag, [{ type: 'Mention', name: bob.handle, href: bob.id }]);
    assert.equal(object.content, '<p>Quite</p>');
    assert.deepEqual(jobsOf(site, 'send-webmention'), []);
    await write({ inReplyTo: object.id, content: 'Next' });
    assert.deepEqual(await turnsAt(owner, answerRoute(site)), [
      'You: Tea?',
      'BOB: Words',
      'You: Quite (unlisted)',
      'BOB: Next (waiting)',
    ]);
  });

  await t.test('are no louder than what they answer', async () => {
    await write({ inReplyTo });
    assert.deepEqual((await answer('response', 'public'))[0].to, [PUBLIC]);
    await write({ inReplyTo, to: [site.actor], cc: [PUBLIC] });
    assert.deepEqual((await answer('response', 'public'))[0].to, [followers]);
    assert.equal(latest().state, 'public');
  });

  await t.test('stay off it when the words came by another way, also after those are withdrawn', async () => {
    for (const via of ['webmention', 'mastodon', 'import']) {
      const { id: url } = remote.serve(bob.note({ content: 'Also here' }));
      await db.write(() => insertResponse(db, note.id, response('bob', 'reply', 'Hi', { via, url }), 'pending'));
      assert.deepEqual([await answer('response'), await fans.news()], [[], []], via);
      assert.equal(await site.objectId(latest()), undefined);

      await db.write(() => db.run('DELETE FROM mentions WHERE url = ?', url));
      const open = ({ properties }) => ({ ...properties, visibility: ['public'] });
      await updateNote(context, latest().id, { properties: open });
      const [{ object }] = await fans.news();
      assert.deepEqual([object.inReplyTo, object.tag, await remote.news()], [undefined, [], []], via);
    }
    assert.equal(jobsOf(site, 'send-webmention').length, 1);
  });

  await t.test('go to the original of a bridged reply, if that is the address that they name', async () => {
    const { id } = remote.serve(bob.note({ content: 'Bridged' }));
    const bridged = response('bob', 'reply', 'Bridged', { via: 'webmention', aliases: [id] });
    await db.write(() => insertResponse(db, note.id, bridged, 'approved'));
    await site.publish({ content: 'Quite', 'in-reply-to': id });
    assert.equal((await remote.news())[0].object.inReplyTo, id);
  });

  await t.test('go to a public mention, also when its server does not show it just then', async () => {
    const { activity } = await bob.write({ content: 'A question' });
    assert.deepEqual(await turnsAt(owner, answerRoute(site, 'message')), ['BOB: A question (public)']);
    const [object] = await answer('message');
    assert.deepEqual([object.inReplyTo, object.cc], [activity.object.id, [PUBLIC, bob.id]]);
    assert.deepEqual((await site.json(object.id)).id, object.id);
    const { id } = await write({ inReplyTo: object.id });
    assert.equal(selectResponses(db, 'WHERE remote_id = :id', { id })[0].noteId, latest().id);
  });

  await t.test('a message of 1.1.0 is public only if its server says so', async () => {
    await db.write(() => db.run('DELETE FROM private_messages'));
    await write({ content: 'Open' });
    await write({ content: 'Direct', to: [site.actor] });
    await bob.write({ content: 'Gone' });
    await db.write(() => db.run("UPDATE private_messages SET message = json_remove(message, '$.isPublic')"));
    await askAboutOldMessages(db, 0);
    await remote.news();
    assert.deepEqual(
      listMessages(db, 10).map(({ html, isPublic }) => `${html} ${isPublic}`),
      ['Gone false', 'Direct false', 'Open true'],
    );
  });
});
