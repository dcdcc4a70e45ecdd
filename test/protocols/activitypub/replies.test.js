import assert from 'node:assert/strict';
import { test } from 'node:test';
import { deleteNote } from '../../../dist/core/notes/writing/publishing.js';
import { setStatusWhere } from '../../../dist/core/responses/store.js';
import { delivered, startFederatedSite, startRemote } from '../../support/fediverse.js';

test("an object's replies", async (t) => {
  const site = await startFederatedSite(t);
  const { context, publish } = site;
  const { db, urls } = context;
  const bob = (await startRemote(t, site)).account('bob');
  const note = await publish('Tea?');
  const id = await site.objectId(note);
  const { replies } = await site.json(id);
  const answer = async (properties) =>
    (await bob.write({ content: 'Yes', inReplyTo: id, ...properties })).activity.object.id;
  const judge = (status, ids) =>
    db.write(() => ids.map((each) => setStatusWhere(db, status, 'remote_id = :each', { each })));
  async function walk({ first }) {
    const items = [];
    for (let page = first; page; page = page.next && (await site.json(page.next))) items.push(...page.items);
    return items;
  }

  await t.test("are the approved ones, after the owner's public ones", async () => {
    const [approved, rejected] = [await answer(), await answer(), await answer()];
    await answer({ to: [site.actor], cc: [] });
    const like = await bob.send({ type: 'Like', object: id });
    await judge('approved', [approved, like.activity.id]);
    await judge('rejected', [rejected]);
    const more = { content: 'And cake', 'in-reply-to': urls.note(note.slug) };
    const own = await publish(more);
    for (const visibility of ['unlisted', 'private']) await publish({ ...more, visibility });
    await delivered(site);

    const expected = [await site.objectId(own), approved];
    assert.deepEqual([await walk(replies), await walk(await site.json(replies.id))], [expected, expected]);
    await judge('rejected', [approved]);
    await deleteNote(context, own.id);
    assert.deepEqual(await walk(replies), []);
  });

  await t.test('come in pages', async () => {
    const ids = [];
    while (ids.length < 101) ids.push(await answer());
    await judge('approved', ids);
    assert.deepEqual(await walk(replies), ids);
  });

  await t.test('are not served for a private answer, nor once the note is hidden', async () => {
    const whisper = await publish({ content: 'Psst', 'in-reply-to': await answer({ to: [site.actor], cc: [] }) });
    await delivered(site);
    await deleteNote(context, note.id);
    for (const url of [replies.id, replies.first.next, `${await site.objectId(whisper)}/replies`]) {
      assert.equal((await fetch(url)).status, 404);
    }
  });
});
