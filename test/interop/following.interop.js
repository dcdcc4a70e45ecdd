import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as vocab from '@fedify/vocab';
import { findSource, listSources } from '../../dist/core/following/store.js';
import { readTimeline } from '../../dist/core/reader/timeline.js';
import { unfollowAccount } from '../../dist/protocols/activitypub/outgoing/follows.js';
import { startFederatedSite } from '../support/fediverse.js';
import { ask } from '../support/followed-accounts.js';
import { timelineTexts } from '../support/reader.js';
import { waitFor } from '../support/wait.js';
import { startFedify } from './fedify-server.js';

for (const scheme of ['draft-cavage-http-signatures-12', 'rfc9421']) {
  test(`following in both directions with Fedify, which signs with ${scheme}`, async (t) => {
    const site = await startFederatedSite(t);
    const { context } = site;
    const [fedify, far] = [await startFedify(t, scheme), await startFedify(t, scheme)];
    const ada = await fedify.context.lookupObject(site.actor);
    const bob = fedify.context.getActorUri('bob');
    const send = (Type, values, name = 'bob') => fedify.send(name, ada, Type, values);
    function post(server, name, values) {
      const attribution = server.context.getActorUri(name);
      const note = new vocab.Note({ id: server.newId(), attribution, to: vocab.PUBLIC_COLLECTION, ...values });
      server.posts.set(note.id.href, note);
      return note;
    }
    const latest = () => readTimeline(context, { limit: 1 }).entries[0]?.post;
    const { id } = await ask(context, `acct:bob@${new URL(fedify.url).host}`);
    const state = () => findSource(context.db, id).state;

    await t.test('each asks the other, and is accepted', async () => {
      const follow = await fedify.next(vocab.Follow);
      assert.deepEqual([follow.actorId.href, follow.objectId.href, state()], [site.actor, bob.href, 'requested']);
      await send(vocab.Accept, { object: follow });
      await send(vocab.Follow, { object: ada.id });
      await fedify.next(vocab.Accept);
      const following = await fedify.context.lookupObject(ada.followingId);
      assert.deepEqual([state(), following.totalItems, following.itemIds], ['following', 1, []]);
      await site.publish('From here');
      assert.match(String((await (await fedify.next(vocab.Create)).getObject(fedify.context)).content), /From here/);
    });

    await t.test('a post arrives whole, and is edited and deleted', async () => {
      const parent = post(far, 'ida', { content: 'Any herons?' });
      const photo = new vocab.Document({ mediaType: 'image/png', url: new URL('/a.png', fedify.url), name: 'A heron' });
      const note = post(fedify, 'bob', {
        content: 'One',
        summary: 'Birds',
        replyTarget: parent.id,
        attachments: [photo],
      });
      await send(vocab.Create, { object: note });
      await waitFor(() => latest().parent.post);
      const { warning, attachments, parent: shown, author } = latest();
      assert.deepEqual(
        [warning, attachments[0].alt, shown.post.html, author.name],
        ['Birds', 'A heron', 'Any herons?', 'bob of Fedify'],
      );
      await send(vocab.Update, { object: note.clone({ content: 'Two' }) });
      assert.deepEqual(timelineTexts(context), ['Two']);
      await send(vocab.Delete, { object: new vocab.Tombstone({ id: note.id }) });
      assert.deepEqual(timelineTexts(context), []);
    });

    await t.test('a boost is fetched with our signature, and undone', async () => {
      const boost = await send(vocab.Announce, { object: post(far, 'ida', { content: 'Hers' }).id });
      assert.equal((await waitFor(latest)).author.name, 'ida of Fedify');
      await send(vocab.Undo, { object: boost });
      assert.deepEqual(timelineTexts(context), []);
    });

    await t.test('the follow moves with the account, is turned down, and another is undone', async () => {
      fedify.aliases.set('robert', [bob]);
      await send(vocab.Move, { object: bob, target: fedify.context.getActorUri('robert') });
      await fedify.next(vocab.Undo);
      await send(vocab.Reject, { object: (await fedify.next(vocab.Follow)).id }, 'robert');
      assert.equal(state(), 'refused');

      await ask(context, bob.href);
      const follow = await fedify.next(vocab.Follow);
      await context.db.write(() => unfollowAccount(context, listSources(context.db).at(-1)));
      assert.equal((await fedify.next(vocab.Undo)).objectId.href, follow.id.href);
    });
  });
}
