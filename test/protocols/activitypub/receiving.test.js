import assert from 'node:assert/strict';
import { test } from 'node:test';
import { updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { applyAccountRule, setDomainRule } from '../../../dist/core/responses/moderation.js';
import { listMessages } from '../../../dist/core/responses/private-messages.js';
import { selectResponses } from '../../../dist/core/responses/store.js';
import { updateSiteSettings } from '../../../dist/core/update-settings.js';
import { findFollower } from '../../../dist/protocols/activitypub/stored/followers.js';
import { actorDocument, PUBLIC, startFederatedSite, startRemote } from '../../support/fediverse.js';
import { waitFor } from '../../support/wait.js';

test('what other servers send', async (t) => {
  const site = await startFederatedSite(t);
  const { db } = site.context;
  const remote = await startRemote(t, site);
  const note = await site.publish('Tea');
  const ours = await site.objectId(note);
  await remote.news();
  const from = ({ id }) => selectResponses(db, 'WHERE account = :id ORDER BY id', { id });
  const messagesFrom = ({ id }) => listMessages(db, 100).filter(({ account }) => account === id);

  await t.test('a follow is accepted once, and neither a repeat nor a late copy undoes what came after', async () => {
    const bob = remote.account('bob');
    const date = new Date(Date.now() - 5000);
    const first = await bob.follow({ date });
    await bob.send(first.activity, { date });
    assert.deepEqual(
      (await remote.news()).map(({ type, object }) => [type, object.id]),
      [['Accept', first.activity.id]],
    );
    assert.deepEqual(
      [
        (await site.json('/activitypub/followers')).totalItems,
        (await site.text('/activitypub/followers')).includes('bob'),
      ],
      [1, false],
    );

    const undo = await bob.undo(first);
    await bob.send({ ...first.activity, signature: 'differs' }, { date });
    assert.equal((await site.json('/activitypub/followers')).totalItems, 0);
    const second = await bob.follow();
    await bob.send({ ...undo.activity, signature: 'differs' });
    assert.ok(findFollower(db, bob.id));
    await bob.send({ type: 'Undo', object: second.activity.id });
    assert.equal(findFollower(db, bob.id), undefined);
    await bob.follow();
    await bob.send({ type: 'Block', object: site.actor });
    assert.equal(findFollower(db, bob.id), undefined);
  });

  await t.test('a reply waits for approval, is sanitised, and follows its edits in their order', async () => {
    const bob = remote.account('replier');
    const attachment = { type: 'Document', mediaType: 'image/png', url: `${remote.url}/cat.png`, name: 'A cat' };
    const { activity } = await bob.write({
      inReplyTo: ours,
      content: '<p>One<script>x</script></p>',
      summary: 'Cats &amp; dogs',
      url: 'https://elsewhere.example/1',
      attachment,
    });
    const { object } = activity;
    const [reply] = from(bob);
    assert.deepEqual(
      [reply.type, reply.status, reply.warning, reply.remoteId, reply.url, reply.authorUrl, reply.handle, reply.noteId],
      ['reply', 'pending', 'Cats & dogs', object.id, object.id, `${remote.url}/@replier`, bob.handle, note.id],
    );
    assert.match(reply.html, /^<p>One<\/p><p><a href="[^"]*cat.png"[^>]*>A cat<\/a><\/p>$/);

    const update = (content, updated) =>
      bob.send({ type: 'Update', object: { ...object, attachment: [], content, updated } });
    await update('Three', '2030-01-03T00:00:00Z');
    await update('Two', '2030-01-02T00:00:00Z');
    await bob.send({ type: 'Create', object });
    assert.deepEqual(
      from(bob).map(({ html }) => html),
      ['Three'],
    );

    const carol = remote.account('nested');
    await carol.send({
      type: 'Create',
      object: remote.serve(carol.note({ inReplyTo: object.id, contentMap: { en: 'Below' } })).id,
    });
    assert.deepEqual(
      from(carol).map(({ html, noteId }) => [html, noteId]),
      [['Below', note.id]],
    );

    await bob.send({ type: 'Delete', object: { id: object.id, type: 'Tombstone' } });
    await update('Four', '2030-01-04T00:00:00Z');
    assert.deepEqual(from(bob), []);
  });

  await t.test(
    'likes and boosts show at once with the setting, and an Undo counts even when it comes first',
    async () => {
      const bob = remote.account('liker');
      const like = await bob.send({ type: 'Like', object: ours });
      await updateSiteSettings(db, { showsReactions: true });
      const boost = await bob.send({ type: 'Announce', object: ours, to: [PUBLIC] });
      assert.deepEqual(
        from(bob).map(({ type, status }) => `${type} ${status}`),
        ['like pending', 'repost approved'],
      );
      assert.match(await site.text(`/notes/${note.slug}`), /LIKER/);
      for (const each of [like, boost]) await bob.undo(each);
      await bob.send(like.activity);
      const overtaken = { id: bob.newId(), actor: bob.id, type: 'Like', object: ours };
      await bob.undo({ activity: overtaken });
      await bob.send(overtaken);
      await bob.send({ type: 'Announce', object: ours, to: [`${bob.id}/followers`] });
      assert.deepEqual(from(bob), []);
      assert.doesNotMatch(await site.text(`/notes/${note.slug}`), /LIKER/);
    },
  );

  await t.test('what is not public is for the owner alone, even from a trusted account and after an edit', async () => {
    const bob = remote.account('shy');
    await db.write(() => applyAccountRule(db, { account: bob.id, handle: bob.handle, rule: 'trusted' }));
    const { activity } = await bob.write({ inReplyTo: ours, content: 'HUSH followers', to: [`${bob.id}/followers`] });
    await bob.write({ content: 'HUSH direct', to: site.actor, cc: [] });
    await bob.send({ type: 'Update', object: { ...activity.object, to: [PUBLIC] } });
    const open = await bob.write({ inReplyTo: ours, content: 'HUSH later' });
    assert.equal(from(bob)[0].status, 'approved');
    await bob.send({ type: 'Update', object: { ...open.activity.object, to: [] } });
    await bob.write({ content: 'Nothing to do with us', cc: [] });
    assert.deepEqual(
      [from(bob), messagesFrom(bob).map(({ html }) => html)],
      [[], ['HUSH later', 'HUSH direct', 'HUSH followers']],
    );
    assert.doesNotMatch(await site.text(`/notes/${note.slug}`), /HUSH/);
  });

  await t.test('a public note may be quoted, for as long as it is public and the quote exists', async () => {
    await remote.news();
    const bob = remote.account('quoter');
    const ask = async (object) => {
      const instrument = bob.note({ content: 'So true', quote: object, cc: [] });
      const { activity } = await bob.send({ type: 'QuoteRequest', object, instrument });
      const [answer] = await remote.news();
      assert.equal(answer.object.id, activity.id);
      return { ...answer, instrument };
    };
    const accept = await ask(ours);
    const { type, attributedTo, interactingObject, interactionTarget } = await site.json(accept.result);
    assert.deepEqual(
      [accept.type, type, attributedTo, interactingObject, interactionTarget],
      ['Accept', 'QuoteAuthorization', site.actor, accept.instrument.id, ours],
    );
    await bob.send({ type: 'Create', object: accept.instrument });
    assert.deepEqual(
      from(bob).map(({ type, html }) => [type, html]),
      [['mention', 'So true']],
    );
    await bob.send({ type: 'Delete', object: accept.instrument.id });
    assert.deepEqual([(await fetch(accept.result)).status, from(bob)], [404, []]);

    const brief = await site.publish('Brief');
    const id = await site.objectId(brief);
    const { result } = await ask(id);
    await updateNote(site.context, brief.id, {
      properties: ({ properties }) => ({ ...properties, visibility: ['unlisted'] }),
    });
    assert.deepEqual([(await fetch(result)).status, (await remote.news()).map(({ type }) => type)], [404, ['Update']]);
    assert.equal((await ask(id)).type, 'Reject');
  });

  await t.test('a deleted account takes everything with it, although its key can no longer be fetched', async () => {
    const bob = remote.account('leaver');
    await bob.follow();
    await bob.send({ type: 'Update', object: { ...actorDocument(remote.url, 'leaver'), name: 'Renamed' } });
    assert.equal(findFollower(db, bob.id).name, 'Renamed');
    await bob.send({ type: 'Like', object: ours });
    await bob.write({ inReplyTo: ours, content: 'Bye' });
    await bob.write({ content: 'Bye', to: [site.actor] });
    assert.deepEqual([from(bob).length, messagesFrom(bob).length], [2, 1]);
    remote.documents['/users/leaver'] = 410;
    assert.equal((await bob.send({ type: 'Delete', object: bob.id })).status, 202);
    assert.deepEqual([from(bob), messagesFrom(bob), findFollower(db, bob.id)], [[], [], undefined]);
  });

  await t.test('blocking a domain ends its follows, and nothing more of it is fetched or kept', async () => {
    const bad = await startRemote(t, site);
    await bad.account('troll').follow();
    await bad.news();
    await setDomainRule(db, bad.host, 'blocked');
    await waitFor(() => !findFollower(db, bad.account('troll').id));
    await site.publish('Not for them');
    assert.deepEqual(
      (await bad.news()).map(({ type }) => type),
      ['Reject', 'Block'],
    );
    const next = bad.account('next');
    const answers = [await next.follow(), await next.write({ inReplyTo: ours, content: 'Hi' })];
    await next.send({ type: 'Delete', object: next.newId() });
    assert.deepEqual([answers.map(({ status }) => status), bad.requests, from(next)], [[202, 202], [], []]);
  });
});
