import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findJob } from '../../../dist/base/jobs/store.js';
import { deleteNote, updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { limitsOf } from '../../../dist/protocols/activitypub/outgoing/policy.js';
import { PUBLIC, startFederatedSite, startRemote } from '../../support/fediverse.js';
import { signIn } from '../../support/owner.js';
import { listSource } from '../../support/reader.js';

const RESPONSES = {
  reply: (id) => ({ 'in-reply-to': id, content: 'Well' }),
  like: (id) => ({ 'like-of': id }),
  boost: (id) => ({ 'repost-of': id }),
};
const types = (activities) => activities.map(({ type }) => type);
/** The reply in a `Create`, or else the like or boost itself. */
const postIn = (activity) => (activity.type === 'Create' ? activity.object : activity);

test("a post's interaction policy", async (t) => {
  const site = await startFederatedSite(t);
  const { context, publish } = site;
  const owner = await signIn(site);
  const [theirs, ours] = [await startRemote(t, site), await startRemote(t, site)];
  const gus = theirs.account('gus');
  await ours.account('follower').follow();
  await ours.news();
  const withRule = (rule) => ({ interactionPolicy: { canReply: rule, canLike: rule, canAnnounce: rule } });
  const postWith = (rule) => theirs.serve(gus.note({ cc: [], ...withRule(rule) }));
  const [closed, moderated] = [
    { always: [gus.id], approvalRequired: [] },
    { always: [gus.id], approvalRequired: [PUBLIC] },
  ];
  const news = async () => [types(await theirs.news()), types(await ours.news())];
  const edit = ({ id }, changes) =>
    updateNote(context, id, { properties: ({ properties }) => ({ ...properties, ...changes }) });
  const outbox = () => site.text('/activitypub/outbox/latest');

  /** The editor, the note's page and the list of deliveries. */
  async function assertTold(note, words, state) {
    for (const route of [`/admin/notes/${note.id}`, `/notes/${note.slug}`])
      assert.match(await owner.text(route), words);
    const job = findJob(context.db, 'federate-note', String(note.id));
    assert.equal(job.state, state);
    assert.match(job.result, words);
    assert.doesNotMatch(await site.text(`/notes/${note.slug}`), words);
  }

  await t.test('is read as GoToSocial defines it', async () => {
    const friend = theirs.account('friend');
    await friend.follow();
    await theirs.news();
    const limit = (rule, more, author = gus) => limitsOf(context, { ...withRule(rule), ...more }, author.id).Object;
    const rows = [
      [null, undefined],
      [{}, undefined],
      [{ always: PUBLIC }, undefined],
      [{ automaticApproval: 'as:Public' }, undefined],
      [{ automaticApproval: site.actor, manualApproval: PUBLIC }, undefined],
      [{ automaticApproval: [PUBLIC], manualApproval: [site.actor] }, 'awaited'],
      [{ automaticApproval: gus.id, manualApproval: PUBLIC }, 'awaited'],
      [{ automaticApproval: [gus.id, `${gus.id}/followers`, `${gus.id}/following`] }, 'forbidden'],
      [closed, 'forbidden'],
      [closed, undefined, { tag: { type: 'Mention', href: site.actor } }],
      [closed, undefined, { inReplyTo: `${site.url}/activitypub/notes/1-a` }],
      [{ always: [`${friend.id}/following`] }, 'awaited', {}, friend],
    ];
    for (const [rule, expected, ...more] of rows) assert.equal(limit(rule, ...more), expected, JSON.stringify(rule));
    await listSource(context, 'account', friend.id);
    assert.equal(limit({ always: [`${friend.id}/followers`] }, {}, friend), 'awaited');
    await friend.send({ type: 'Block', object: site.actor });
  });

  for (const [noun, respond] of Object.entries(RESPONSES)) {
    const sent = { reply: 'Create', like: 'Like', boost: 'Announce' }[noun];
    const toFollowers = (type) => (noun === 'like' ? [] : [type]);

    await t.test(`that forbids a ${noun} stops it, until it is lifted and the note is edited`, async () => {
      const post = postWith(closed);
      const note = await publish(respond(post.id));
      assert.deepEqual(await news(), [[], []]);
      await assertTold(note, new RegExp(`${gus.handle} does not let you .* your ${noun} was not sent`), 'failed');
      assert.ok(!(await outbox()).includes(post.id));
      theirs.serve({ ...post, interactionPolicy: undefined });
      await edit(note, { category: ['again'] });
      assert.deepEqual(await news(), [[sent], toFollowers(sent)]);
      assert.doesNotMatch(await owner.text(`/admin/notes/${note.id}`), /does not let you/);
    });

    await t.test(`that wants to approve a ${noun} gets it first, and followers get it with the approval`, async () => {
      const post = postWith(moderated);
      const note = await publish(respond(post.id));
      const [asked] = await theirs.news();
      const { id } = postIn(asked);
      assert.deepEqual([asked.type, await ours.news(), (await site.json(id)).id], [sent, [], id]);
      await assertTold(note, new RegExp(`Your ${noun} waits for ${gus.handle}`), 'done');
      assert.ok(!(await outbox()).includes(id));

      await theirs.account('other').send({ type: 'Accept', object: id });
      assert.deepEqual(await news(), [[], []]);
      const result = gus.newId();
      await gus.send({ type: 'Accept', object: id, result });
      assert.deepEqual(
        (await ours.news()).map((each) => postIn(each).approvedBy),
        toFollowers(result),
      );
      assert.equal((await site.json(id)).approvedBy, result);
      assert.equal((await outbox()).includes(id), noun !== 'like');
      assert.doesNotMatch(await owner.text(`/admin/notes/${note.id}`), /waits for/);
      await news();
      await deleteNote(context, note.id);
      const undoing = noun === 'reply' ? 'Delete' : 'Undo';
      assert.deepEqual(await news(), [[undoing], toFollowers(undoing)]);
    });

    await t.test(`whose author rejects a ${noun}, asked or unasked, has the owner told`, async () => {
      for (const rule of [moderated, { always: PUBLIC }]) {
        const note = await publish(respond(postWith(rule).id));
        const { id } = postIn((await theirs.news())[0]);
        await ours.news();
        await gus.send({ type: 'Reject', object: { id } });
        assert.deepEqual(await news(), [[], []]);
        await assertTold(note, new RegExp(`${gus.handle} turned down your ${noun}`), 'failed');
        assert.equal((await fetch(id)).status, rule === moderated ? 404 : 200);
      }
    });
  }

  await t.test('that comes later keeps no edit from those who have the reply', async () => {
    const post = postWith({ always: PUBLIC });
    const note = await publish(RESPONSES.reply(post.id));
    await news();
    theirs.documents['/@gus/1'] = { ...post, ...withRule(moderated) };
    await edit(note, { content: ['Mended'], 'in-reply-to': [`${theirs.url}/@gus/1`] });
    assert.deepEqual(await news(), [['Update'], ['Update']]);
  });

  await t.test('holds back the edits and the pin of a reply too, and an approval outlasts edits', async () => {
    const note = await publish({ ...RESPONSES.reply(postWith(moderated).id), pinned: true });
    const [{ object }] = await theirs.news();
    assert.deepEqual((await site.json(object.replies.first.next)).items, []);
    await edit(note, { content: [`Ask ${ours.account('named').handle}`] });
    assert.deepEqual(await news(), [['Update'], []]);
    const { activity } = await gus.send({ type: 'Accept', object: `${object.id}#create` });
    assert.deepEqual(types(await ours.news()), ['Create', 'Add']);
    for (const type of ['Reject', 'Accept']) await gus.send({ type, object: object.id });
    await edit(note, { content: ['Never mind'] });
    assert.deepEqual(
      (await ours.news()).map(({ type, object }) => [type, object.approvedBy]),
      [['Update', activity.id]],
    );
  });
});
