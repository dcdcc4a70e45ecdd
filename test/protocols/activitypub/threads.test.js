import assert from 'node:assert/strict';
import { test } from 'node:test';
import { deleteNote, undeleteNote } from '../../../dist/core/notes/writing/publishing.js';
import { applyAccountRule, approveResponses, rejectResponse } from '../../../dist/core/responses/moderation.js';
import { listMessages } from '../../../dist/core/responses/private-messages.js';
import { selectResponses } from '../../../dist/core/responses/store.js';
import { actorDocument, delivered, newKeys, startFederatedSite, startRemote } from '../../support/fediverse.js';
import { skipPauses } from '../../support/peer.js';

test('a reply finds its place, and keeps it', async (t) => {
  const site = await startFederatedSite(t);
  const { db } = site.context;
  const [remote, other] = [await startRemote(t, site), await startRemote(t, site)];
  const [bob, carol] = [remote.account('bob'), other.account('carol')];
  let [note, ours] = [];
  t.beforeEach(async () => {
    note = await site.publish('Tea');
    await delivered(site);
    ours = await site.objectId(note);
    await db.write(() => db.run('DELETE FROM private_messages'));
  });
  const stored = () => selectResponses(db, 'WHERE note_id = :id ORDER BY id', note);
  async function state() {
    await delivered(site);
    const messages = listMessages(db, 10).map(({ html }) => `${html} private`);
    return [...stored().map(({ html, status }) => `${html} ${status}`), ...messages];
  }
  const create = (account, object) => account.send({ type: 'Create', object });
  const edit = (account, object, content) =>
    account.send({ type: 'Update', object: { ...object, content, updated: new Date().toISOString() } });
  /** Mastodon passes on the body as it came, and signs the request as the author of the parent. */
  const forward = (type, object, options) =>
    bob.send({ id: carol.newId(), actor: carol.id, type, object, signature: { type: 'RsaSignature2017' } }, options);

  await t.test('through an edit after its parent is deleted, its author renamed, or the note restored', async () => {
    const parent = bob.note({ inReplyTo: ours, content: 'Above' });
    const [child, direct] = [parent.id, ours].map((inReplyTo) => carol.note({ inReplyTo, content: 'Tpyo' }));
    const quote = carol.note({ quoteUrl: ours, content: 'Tpyo' });
    await create(bob, parent);
    for (const post of [child, direct, quote]) await create(carol, post);
    await approveResponses(db, stored());
    await bob.send({ type: 'Delete', object: { id: parent.id, type: 'Tombstone' } });
    await carol.send({ type: 'Update', object: { ...actorDocument(other.url, 'carol'), name: 'Caz' } });
    await edit(carol, child, 'Child');
    await deleteNote(site.context, note.id);
    await edit(carol, quote, 'Quote');
    await undeleteNote(site.context, note.id);
    assert.notEqual(await site.objectId(note), ours);
    await edit(carol, direct, 'Direct');
    assert.deepEqual(await state(), ['Child approved', 'Direct approved', 'Quote approved']);
  });

  await t.test('when it overtakes parents that come later, unless it is private', async () => {
    const top = bob.note({ inReplyTo: ours, content: 'Top' });
    const middle = carol.note({ inReplyTo: top.id, content: 'Middle' });
    await create(bob, bob.note({ inReplyTo: middle.id, content: 'Bottom' }));
    await create(carol, middle);
    const hushed = carol.note({ inReplyTo: top.id, content: 'Hush', to: [site.actor], cc: [] });
    await create(carol, hushed);
    await edit(carol, { ...hushed, to: top.to }, 'Hush');
    assert.deepEqual(await state(), ['Hush private', 'Middle private', 'Bottom private']);
    await create(bob, top);
    assert.deepEqual(await state(), ['Top pending', 'Middle pending', 'Bottom pending', 'Hush private']);
  });

  await t.test('when its parents are never sent, and their server is busy at first', async () => {
    const top = remote.serve(bob.note({ inReplyTo: ours, content: 'Top', cc: [] }));
    const middle = remote.account('unheard').note({ inReplyTo: top.id, content: 'Middle', cc: [] });
    remote.documents[new URL(middle.id).pathname] = 503;
    await create(carol, carol.note({ inReplyTo: middle.id, content: 'Bottom' }));
    assert.deepEqual(await state(), ['Bottom private']);
    remote.serve(middle);
    await skipPauses(site);
    assert.deepEqual(await state(), ['Top pending', 'Middle pending', 'Bottom pending']);
  });

  await t.test('but not below what is private, blocked, rejected or endless', async () => {
    const troll = remote.account('troll');
    await db.write(() => applyAccountRule(db, { account: troll.id, handle: troll.handle, rule: 'blocked' }));
    const rejected = bob.note({ inReplyTo: ours, content: 'Rude' });
    await create(bob, rejected);
    await rejectResponse(db, stored()[0].id);
    const loop = bob.note({ content: 'Loop' });
    const parents = [
      bob.note({ inReplyTo: ours, content: 'Secret', to: [`${bob.id}/followers`] }),
      troll.note({ inReplyTo: ours, content: 'Blocked' }),
      bob.note({ inReplyTo: ours, content: 'Forged', attributedTo: carol.id }),
      rejected,
      { ...loop, inReplyTo: loop.id },
    ];
    for (const parent of parents)
      await create(carol, carol.note({ inReplyTo: remote.serve(parent).id, content: 'Below' }));
    assert.deepEqual(await state(), ['Rude rejected', ...parents.map(() => 'Below private')]);
  });

  await t.test("what is forwarded counts as its author's own server has it", async () => {
    const parent = bob.note({ inReplyTo: ours, content: 'Above' });
    await create(bob, parent);
    const reply = other.serve(carol.note({ inReplyTo: parent.id, content: 'True', cc: [bob.id] }));
    assert.equal((await forward('Create', reply, { keys: newKeys() })).status, 401);
    assert.deepEqual(await state(), ['Above pending']);
    assert.equal((await forward('Create', { ...reply, content: 'Forged' })).status, 202);
    await forward('Create', carol.note({ inReplyTo: ours, content: 'Made up' }));
    await forward('Delete', reply.id);
    assert.deepEqual(await state(), ['Above pending', 'True pending']);

    await forward('Update', other.serve({ ...reply, content: 'Edited', updated: new Date().toISOString() }));
    assert.deepEqual(await state(), ['Above pending', 'Edited pending']);
    other.documents[new URL(reply.id).pathname] = 404;
    await forward('Delete', { id: reply.id, type: 'Tombstone' });
    assert.deepEqual(await state(), ['Above pending']);
    assert.equal((await forward('Like', ours)).status, 403);
  });

  await t.test("a stranger's Delete that overtakes its Create is remembered, if it is truly theirs", async () => {
    const [hasty, victim] = [remote.account('hasty'), remote.account('victim')];
    const [regretted, kept] = [hasty, victim].map((each) => each.note({ inReplyTo: ours, content: each.handle }));
    await hasty.send({ type: 'Delete', object: { id: regretted.id, type: 'Tombstone' } });
    await victim.send({ type: 'Delete', object: kept.id }, { keys: newKeys() });
    await create(hasty, regretted);
    await create(victim, kept);
    assert.deepEqual(await state(), [`${victim.handle} pending`]);
  });
});
