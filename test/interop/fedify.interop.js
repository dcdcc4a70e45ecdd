import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseNodeInfo } from '@fedify/fedify';
import * as vocab from '@fedify/vocab';
import { deleteNote, undeleteNote, updateNote } from '../../dist/core/notes/writing/publishing.js';
import { listMessages } from '../../dist/core/responses/private-messages.js';
import { selectResponses } from '../../dist/core/responses/store.js';
import { updateSiteSettings } from '../../dist/core/update-settings.js';
import { startFederatedSite } from '../support/fediverse.js';
import { photo } from '../support/images.js';
import { saveMedia } from '../support/media.js';
import { signIn } from '../support/owner.js';
import { jobsOf, settled, skipPauses } from '../support/peer.js';
import { startFedify } from './fedify-server.js';

async function all(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

for (const scheme of ['draft-cavage-http-signatures-12', 'rfc9421']) {
  test(`a conversation with Fedify, which signs with ${scheme}`, async (t) => {
    const site = await startFederatedSite(t);
    const { context, publish } = site;
    const { db } = context;
    const fedify = await startFedify(t, scheme);
    const { next, newId } = fedify;
    const loaders = { documentLoader: fedify.context.documentLoader, contextLoader: fedify.context.contextLoader };
    const lookUp = (url) => fedify.context.lookupObject(url);
    const bob = fedify.context.getActorUri('bob');
    const host = new URL(fedify.url).host;
    const ada = await lookUp(site.actor);
    const send = (Type, values) => fedify.send('bob', ada, Type, values);
    const edit = ({ id }, changes) =>
      updateNote(context, id, { properties: ({ properties }) => ({ ...properties, ...changes }) });
    const responses = () => selectResponses(db, 'ORDER BY id', {}).map(({ type, html }) => `${type} ${html}`.trim());
    const bobsPost = (values) =>
      new vocab.Note({ id: newId(), attribution: bob, to: vocab.PUBLIC_COLLECTION, cc: ada.id, ...values });
    let follow, note, object;

    await t.test('it finds the account, and follows', async () => {
      const { subject } = await fedify.context.lookupWebFinger(ada.id);
      assert.deepEqual([ada.constructor, subject], [vocab.Person, `acct:ada@${new URL(site.url).host}`]);
      // Fedify fetches no NodeInfo from loopback, so it only parses it.
      assert.equal(parseNodeInfo(await site.json('/nodeinfo/2.1')).software.name, 'starpunk');
      follow = await send(vocab.Follow, { object: ada.id });
      assert.deepEqual((await next(vocab.Accept)).objectId, follow.id);
      assert.equal((await ada.getFollowers(loaders)).totalItems, 1);
    });

    await t.test('it reads a note with all its parts, and finds it by its permalink', async () => {
      const picture = { value: context.urls.media((await saveMedia(context, [await photo()])).name), alt: 'A wall' };
      note = await publish({
        content: `Tea with @carol@${host} #Tee`,
        photo: picture,
        'content-warning': 'Food',
        lang: 'de',
        pinned: true,
      });
      object = await (await next(vocab.Create)).getObject(loaders);
      assert.deepEqual([object.constructor, object.summary, object.sensitive], [vocab.Note, 'Food', true]);
      assert.ok(object.contents.some((content) => content.locale?.language === 'de'));
      assert.deepEqual(
        (await all(object.getAttachments(loaders))).map(({ name, mediaType }) => [name, mediaType]),
        [['A wall', 'image/jpeg']],
      );
      assert.deepEqual(
        (await all(object.getTags(loaders))).map((tag) => [tag.constructor, tag.name]),
        [
          [vocab.Mention, `@carol@${host}`],
          [vocab.Hashtag, '#Tee'],
        ],
      );
      assert.deepEqual((await next(vocab.Add)).targetId, ada.featuredId);
      assert.deepEqual(
        (await all(fedify.context.traverseCollection(await ada.getFeatured(loaders)))).map(({ id }) => id),
        [object.id],
      );
      assert.deepEqual((await lookUp(object.url)).id, object.id);

      await publish({ name: 'On tea', content: 'At length.' });
      const titled = await (await next(vocab.Create)).getObject(loaders);
      assert.deepEqual([titled.constructor, titled.summary], [vocab.Note, null]);
      assert.equal((await all(fedify.context.traverseCollection(await ada.getOutbox(loaders)))).length, 2);
    });

    await t.test('it replies, likes and boosts, edits, and takes all of it back', async () => {
      const reply = bobsPost({ replyTarget: object.id, content: '<p>Lovely</p>' });
      await send(vocab.Create, { object: reply });
      const reactions = [
        await send(vocab.Like, { object: object.id }),
        await send(vocab.Announce, { object: object.id, to: vocab.PUBLIC_COLLECTION }),
      ];
      await send(vocab.Update, { object: reply.clone({ content: '<p>Lovelier</p>' }) });
      await send(vocab.Create, { object: bobsPost({ to: ada.id, content: 'Psst' }) });
      await db.write(() => db.run("UPDATE mentions SET status = 'approved'"));
      const first = await (await object.getReplies(loaders)).getFirst(loaders);
      assert.deepEqual((await first.getNext(loaders)).itemIds, [reply.id]);
      assert.deepEqual(responses(), ['reply <p>Lovelier</p>', 'like', 'repost']);
      assert.deepEqual(
        listMessages(db, 10).map(({ html, authorName }) => [html, authorName]),
        [['Psst', 'bob of Fedify']],
      );
      for (const reaction of reactions) await send(vocab.Undo, { object: reaction });
      await send(vocab.Delete, { object: new vocab.Tombstone({ id: reply.id }) });
      assert.deepEqual(responses(), []);
    });

    await t.test('it quotes with permission', async () => {
      assert.deepEqual(object.interactionPolicy.canQuote.automaticApprovals, [vocab.PUBLIC_COLLECTION]);
      const quote = bobsPost({ quote: object.id, content: 'So true' });
      const request = await send(vocab.QuoteRequest, { object: object.id, instrument: quote });
      const accept = await next(vocab.Accept);
      const stamp = await accept.getResult(loaders);
      assert.deepEqual(
        [accept.objectId, stamp.constructor, stamp.attributionId, stamp.interactingObjectId, stamp.interactionTargetId],
        [request.id, vocab.QuoteAuthorization, ada.id, quote.id, object.id],
      );
      assert.deepEqual(responses(), ['mention So true']);
    });

    await t.test('the owner answers, likes and boosts a post that only a signed request can read', async () => {
      const post = bobsPost({ content: 'Coffee?' });
      fedify.posts.set(post.id.href, post);
      assert.equal((await fetch(post.id, { headers: { accept: 'application/activity+json' } })).status, 401);
      await publish({ content: 'Never', 'in-reply-to': post.id.href });
      const answer = await (await next(vocab.Create)).getObject(loaders);
      assert.deepEqual([answer.replyTargetId, answer.ccIds.at(-1)], [post.id, bob]);
      for (const [property, Type] of [
        ['like-of', vocab.Like],
        ['repost-of', vocab.Announce],
      ]) {
        const { id } = await publish({ [property]: post.id.href });
        const reaction = await next(Type);
        await deleteNote(context, id);
        assert.deepEqual([reaction.objectId, (await next(vocab.Undo)).objectId], [post.id, reaction.id]);
      }
    });

    await t.test('it hears of edits, deletion, restoring and a new profile', async () => {
      await edit(note, { content: ['Green tea'], pinned: [] });
      const edited = await (await next(vocab.Update)).getObject(loaders);
      assert.ok(edited.id.href === object.id.href && edited.updated && String(edited.content).includes('Green tea'));
      assert.deepEqual((await next(vocab.Remove)).objectId, object.id);
      await deleteNote(context, note.id);
      assert.deepEqual((await next(vocab.Delete)).objectId, object.id);
      await undeleteNote(context, note.id);
      assert.notEqual((await next(vocab.Create)).objectId.href, object.id.href);
      await updateSiteSettings(db, { name: 'Ada’s notes' });
      assert.equal((await (await next(vocab.Update)).getObject(loaders)).name, 'Ada’s notes');
    });

    await t.test('the account moves, and the follower leaves and is deleted', async () => {
      fedify.aliases.set('ada', [ada.id]);
      await (await signIn(site)).post('/admin/fediverse/move', { account: `@ada@${host}`, confirm: 'yes' });
      await skipPauses(site);
      const target = fedify.context.getActorUri('ada');
      assert.deepEqual(
        [(await next(vocab.Move)).targetId, (await (await next(vocab.Update)).getObject(loaders)).successorId],
        [target, target],
      );
      await send(vocab.Undo, { object: follow });
      assert.equal((await site.json('/activitypub/followers')).totalItems, 0);
      await send(vocab.Delete, { object: bob });
      assert.deepEqual([responses(), listMessages(db, 10)], [[], []]);
    });

    await settled(site);
    assert.deepEqual(fedify.received, []);
    assert.deepEqual(
      jobsOf(site).filter(
        ({ kind, state, attempts }) => kind === 'deliver-activity' && (state !== 'done' || attempts > 1),
      ),
      [],
    );
  });
}
