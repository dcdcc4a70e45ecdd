import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'cheerio';
import { deleteNote, updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { MAX_QUOTES } from '../../../dist/protocols/activitypub/incoming/limits.js';
import { findFollower } from '../../../dist/protocols/activitypub/stored/followers.js';
import { storeQuote } from '../../../dist/protocols/activitypub/stored/quotes.js';
import { delivered, startFederatedSite, startRemote } from '../../support/fediverse.js';
import { signIn } from '../../support/owner.js';
import { pressButton, skipPauses } from '../../support/peer.js';
import { waitFor } from '../../support/wait.js';

const secondsAgo = (seconds) => ({ date: new Date(Date.now() - seconds * 1000) });
const typesOf = (activities) => activities.map(({ type }) => type);

test('following, removing and blocking', async (t) => {
  const site = await startFederatedSite(t);
  const { db } = site.context;
  const owner = await signIn(site);
  const note = await site.publish('Tea');
  const ours = await site.objectId(note);
  await delivered(site);
  const press = async (route, label) => pressButton(site, owner, load(await owner.text(route)), label);
  const follows = ({ id }) => findFollower(db, id) !== undefined;

  /** The next deliveries to a server, with no wait for those that are held back. */
  async function told(remote, count) {
    await waitFor(async () => {
      await skipPauses(site);
      return remote.deliveries().length >= count;
    }, `${count} deliveries`);
    return remote.news();
  }

  await t.test('Pixelfed follows again under the same id, and a replay does nothing', async () => {
    const remote = await startRemote(t, site);
    const pix = remote.account('pix');
    const follow = { id: `${pix.id}#follow/1`, type: 'Follow', actor: pix.id, object: site.actor };
    const undo = { id: `${follow.id}/undo`, type: 'Undo', object: follow };
    const steps = [
      [follow, 50],
      [undo, 40],
      [follow, 30],
      [undo, 20],
      [follow, 10],
    ].map(([activity, age]) => [activity, secondsAgo(age)]);
    for (const [activity, options] of steps) {
      await pix.send(activity, options);
      assert.equal(follows(pix), activity === follow);
    }
    await pix.send(...steps[3]);
    await pix.send(...steps[4]);
    await pix.send(undo, secondsAgo(15));
    assert.deepEqual([follows(pix), typesOf(await remote.news())], [true, ['Accept', 'Accept', 'Accept']]);
    await pix.send(undo);
  });

  await t.test("Misskey undoes each follow under one id, which is not the follow's", async () => {
    const remote = await startRemote(t, site);
    const mika = remote.account('mika');
    const object = { id: `${remote.url}/follows/9a/9b`, type: 'Follow', actor: mika.id, object: site.actor };
    for (const round of [1, 2]) {
      await mika.send({ ...object, id: `${remote.url}/follows/request${round}` });
      assert.ok(follows(mika));
      await mika.send({ id: `${object.id}/undo`, type: 'Undo', object, published: `2030-01-0${round}T00:00:00Z` });
      assert.ok(!follows(mika));
    }
  });

  await t.test('a removed follower is blocked and unblocked, in that order, and may come back', async () => {
    const remote = await startRemote(t, site);
    const gus = remote.account('gus');
    const { activity } = await gus.follow(secondsAgo(5));
    await remote.news();
    await owner.post('/admin/fediverse/remove', { account: gus.id });
    const [reject, block, undo, ...more] = await told(remote, 3);
    assert.deepEqual([reject.type, block.type, block.object, undo.type, more], ['Reject', 'Block', gus.id, 'Undo', []]);
    assert.deepEqual(undo.object, { id: block.id, type: 'Block', actor: site.actor, object: gus.id });
    const again = await gus.send(activity);
    assert.ok(follows(gus));
    await gus.undo(again);
  });

  const ways = {
    'among the followers': ({ id }) => owner.post('/admin/fediverse/block', { account: id }),
    'from a response': () => press('/admin/mentions', 'Block account'),
    'with their domain': () => press('/admin/mentions', 'Block domain'),
  };
  for (const [way, blockThem] of Object.entries(ways)) {
    await t.test(`someone who is blocked ${way} loses their follow and their quote, until it is lifted`, async () => {
      const remote = await startRemote(t, site);
      const hal = remote.account('hal');
      await hal.follow();
      await hal.send({ type: 'QuoteRequest', object: ours, instrument: hal.note({ content: 'Ha', quote: ours }) });
      const { result: permission } = (await remote.news()).find(({ result }) => result);
      await blockThem(hal);
      await site.publish(`Not for someone blocked ${way}`);
      const news = await told(remote, 3);
      assert.deepEqual(typesOf(news).sort(), ['Block', 'Delete', 'Reject']);
      assert.equal(news.find(({ type }) => type === 'Delete').object, permission);

      await press('/admin/mentions', 'Remove');
      const [undo, ...more] = await told(remote, 1);
      assert.deepEqual([undo.type, undo.object.id, more], ['Undo', news.find(({ type }) => type === 'Block').id, []]);
      assert.deepEqual([follows(hal), (await fetch(permission)).status], [false, 404]);
    });
  }

  await t.test('those who had a note get no edits of it once they are blocked, but hear of its deletion', async () => {
    const [own, shared] = [await startRemote(t, site, { isShared: false }), await startRemote(t, site)];
    const [ivy, jo, kit] = [own.account('ivy'), own.account('jo'), shared.account('kit')];
    const content = [ivy, jo, kit].map(({ handle }) => handle).join(' ');
    const { id } = await site.publish(content);
    const heard = async () =>
      [...(await own.news()), ...(await shared.news())].map(({ type, path }) => `${type} ${path}`).sort();
    assert.equal((await heard()).length, 3);
    await owner.post('/admin/mentions/accounts', { account: ivy.id, rule: 'blocked' });
    await owner.post('/admin/mentions/domains', { domain: shared.host, rule: 'blocked' });
    await updateNote(site.context, id, { properties: () => ({ content: [`${content} and more`] }) });
    assert.deepEqual(await heard(), ['Update /users/jo/inbox']);
    await deleteNote(site.context, id);
    assert.deepEqual(await heard(), ['Delete /inbox', 'Delete /users/ivy/inbox', 'Delete /users/jo/inbox']);
  });

  await t.test('one account cannot use up the permissions to quote', async () => {
    const remote = await startRemote(t, site);
    const [greedy, modest] = [remote.account('greedy'), remote.account('modest')];
    async function ask(account, instrument = account.newId()) {
      await account.send({ type: 'QuoteRequest', object: ours, instrument });
      return (await remote.news())[0].type;
    }
    const first = greedy.newId();
    await ask(greedy, first);
    await db.write(() => {
      for (let n = 1; n < MAX_QUOTES.perAccount; n++) {
        storeQuote(db, { id: `q${n}`, noteId: note.id, account: greedy.id, quoting: greedy.newId(), quoted: ours });
      }
    });
    assert.deepEqual([await ask(greedy), await ask(greedy, first), await ask(modest)], ['Reject', 'Accept', 'Accept']);
  });
});
