import assert from 'node:assert/strict';
import test from 'node:test';
import { standingFailure } from '../../../dist/core/activity/failures.js';
import { changeSource, findSource, listSources } from '../../../dist/core/following/store.js';
import { storeDomainRule } from '../../../dist/core/responses/domains.js';
import { dismissFollower } from '../../../dist/protocols/activitypub/outgoing/blocking.js';
import { findFollowable } from '../../../dist/protocols/activitypub/outgoing/follow-account.js';
import { askToFollow, unfollowAccount } from '../../../dist/protocols/activitypub/outgoing/follows.js';
import { findFollower } from '../../../dist/protocols/activitypub/stored/followers.js';
import { actorDocument, startFederatedSite } from '../../support/fediverse.js';
import { ask, withAccounts } from '../../support/followed-accounts.js';
import { skipPauses } from '../../support/peer.js';
import { timelineTexts } from '../../support/reader.js';
import { waitFor } from '../../support/wait.js';

test('a request waits until the account itself accepts, others see only a count, and unfollowing undoes it', async (t) => {
  const { site, context, remote, next, asked } = await withAccounts(t);
  const count = () => site.json('/activitypub/following');
  const bob = await asked('bob', `acct:bob@${remote.host}`);
  assert.deepEqual([bob.request.object, bob.source().state, bob.source().handle], [bob.id, 'requested', bob.handle]);
  await remote.account('eve').send({ type: 'Accept', object: bob.request });
  assert.deepEqual([bob.source().state, (await count()).totalItems], ['requested', 0]);
  await bob.send({ type: 'Accept', object: bob.request.id });
  assert.deepEqual([bob.source().state, (await count()).totalItems], ['following', 1]);
  assert.doesNotMatch(JSON.stringify(await count()), /bob/);

  await ask(context, `acct:bob@${remote.host}`);
  await waitFor(() => listSources(context.db).length === 1);
  await context.db.write(() => unfollowAccount(context, bob.source()));
  assert.deepEqual([(await next('Undo')).object.id, (await count()).totalItems], [bob.request.id, 0]);
});

test('each way in which a follow ends is told, and a late answer to an earlier request counts for nothing', async (t) => {
  const { site, context, next, asked, followed } = await withAccounts(t);
  const endings = [
    [await asked('a'), ({ request }) => ({ type: 'Reject', object: request.id }), /turned your request down/],
    [
      await followed('b'),
      ({ request, newId }) => ({ type: 'Reject', object: { ...request, id: newId() } }),
      /removed you/,
    ],
    [await followed('c'), () => ({ type: 'Block', object: site.actor }), /blocked this site/],
    [await followed('d'), ({ id }) => ({ type: 'Delete', object: id }), /was deleted/],
  ];
  for (const [account, activity, reason] of endings) {
    await account.send(activity(account));
    assert.equal(account.source().state, 'refused');
    assert.match(account.source().remark, reason);
    assert.match(standingFailure(context.db, `follow ${account.source().id}`).detail, reason);
  }
  const [[first]] = endings;
  await context.db.write(() => askToFollow(context, first.source()));
  const again = await next('Follow');
  await first.send({ type: 'Reject', object: first.request });
  await first.send({ type: 'Accept', object: again });
  assert.deepEqual([first.source().state, first.source().remark], ['following', '']);
  assert.equal(standingFailure(context.db, `follow ${first.source().id}`), undefined);
});

test('asking again withdraws the waiting request first, but only on GoToSocial', async (t) => {
  const { context, remote, asked } = await withAccounts(t);
  const actor = actorDocument(remote.url, 'gus');
  const [bob, gus] = [await asked('bob'), await asked('gus')];
  remote.serve({ ...actor, publicKey: { ...actor.publicKey, id: `${gus.id}/main-key` } });
  async function askAgain({ id, source }) {
    const sent = () => remote.deliveries().flatMap(({ activity }) => (activity.to.includes(id) ? [activity] : []));
    await context.db.write(() => askToFollow(context, source()));
    await waitFor(() => sent().at(-1)?.type === 'Follow');
    return sent().map(({ type, object }) => `${type} ${object.id ?? object}`);
  }
  assert.deepEqual(await askAgain(bob), [`Follow ${bob.id}`]);
  assert.deepEqual(await askAgain(gus), [`Undo ${gus.request.id}`, `Follow ${gus.id}`]);
});

test('an account that cannot be found or reached says why', async (t) => {
  const { site, context, remote } = await withAccounts(t);
  remote.documents['/users/gone'] = 410;
  remote.answer = () => [403];
  for (const [name, reason] of Object.entries({ gone: /could not be asked.*410/, shut: /did not arrive.*403/ })) {
    const { id } = await ask(context, `${remote.url}/users/${name}`);
    await waitFor(() => findSource(context.db, id).state === 'refused');
    assert.match(findSource(context.db, id).remark, reason);
  }
  await assert.rejects(findFollowable(context, site.actor), { field: 'add', message: 'That is this site.' });
});

test('a post that does not name us stands for an Accept that was lost', async (t) => {
  const { asked, texts } = await withAccounts(t);
  const bob = await asked('bob');
  await bob.write({ content: 'Who are you?' });
  assert.equal(bob.source().state, 'requested');
  await bob.create({ content: 'Morning' });
  assert.deepEqual([bob.source().state, await texts()], ['following', ['Morning']]);
});

test('a move is followed only to an account that names the old one, and keeps the settings', async (t) => {
  const { context, remote, next, followed } = await withAccounts(t);
  const bob = await followed('bob');
  const { id } = await context.db.write(() => changeSource(context.db, bob.source().id, { isMuted: true }));
  const home = remote.serve({ ...actorDocument(remote.url, 'robert'), alsoKnownAs: [bob.id] });
  await bob.send({ type: 'Move', object: bob.id, target: remote.account('eve').id });
  assert.equal(bob.source().state, 'following');
  await bob.send({ type: 'Move', object: bob.id, target: home.id });
  assert.deepEqual([(await next('Undo')).object.id, (await next('Follow')).object], [bob.request.id, home.id]);
  const { address, isMuted, remark } = findSource(context.db, id);
  assert.deepEqual([address, isMuted, remark], [home.id, true, `Moved here from ${bob.handle}.`]);
  remote.serve({ ...actorDocument(remote.url, 'bob'), movedTo: home.id });
  assert.equal((await findFollowable(context, bob.id)).id, home.id);
});

test('blocking ends our follow, and removing a follower does not', async (t) => {
  const { site, context, remote, next, followed } = await withAccounts(t);
  const { db } = context;
  const remove = ({ id }) => db.write(() => dismissFollower(context, findFollower(db, id)));
  const bob = await followed('bob');
  await bob.follow();
  await remove(bob);
  assert.deepEqual(
    (await remote.news()).map(({ type }) => type),
    ['Accept', 'Reject'],
  );

  // GoToSocial needs the Block, which ends both follows.
  await bob.follow();
  await db.write(() => db.run("UPDATE fediverse_accounts SET key_id = id || '/main-key'"));
  await remove(bob);
  await bob.create({ content: 'Still on its way' });
  await waitFor(async () => (await skipPauses(site)) && remote.deliveries().at(-1)?.activity.type === 'Follow');
  assert.deepEqual(
    remote
      .deliveries()
      .map(({ activity }) => activity.type)
      .slice(-3),
    ['Block', 'Undo', 'Follow'],
  );

  await remote.news();
  await db.write(() => storeDomainRule(db, remote.host, 'blocked'));
  assert.equal((await next('Undo')).object.type, 'Follow');
  assert.match(bob.source().remark, /You blocked them/);
});

test('two sites follow each other, and each reads what the other wrote before and after', async (t) => {
  const sites = [await startFederatedSite(t), await startFederatedSite(t)];
  for (const [at, site] of sites.entries()) {
    await site.publish(`Before ${at}`);
    await ask(sites[1 - at].context, `${site.url}/`);
  }
  for (const [at, site] of sites.entries()) {
    await waitFor(() => timelineTexts(sites[1 - at].context).length === 1);
    await site.publish(`After ${at}`);
    await waitFor(() => timelineTexts(sites[1 - at].context).length === 2);
    assert.deepEqual(
      timelineTexts(sites[1 - at].context).map((text) => text.trim()),
      [`After ${at}`, `Before ${at}`],
    );
  }
});
