import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findPerson } from '../../../dist/core/people/store.js';
import { setDomainRule } from '../../../dist/core/responses/moderation.js';
import { updateSiteSettings } from '../../../dist/core/update-settings.js';
import { MAX_ACTIVITY_BYTES } from '../../../dist/protocols/activitypub/incoming/limits.js';
import { findAccount } from '../../../dist/protocols/activitypub/stored/accounts.js';
import { findFollower } from '../../../dist/protocols/activitypub/stored/followers.js';
import { startFediverse } from '../../../dist/protocols/activitypub/upkeep.js';
import {
  accountAt,
  actorDocument,
  delivered,
  newKeys,
  startFederatedSite,
  startRemote,
} from '../../support/fediverse.js';
import { freePort } from '../../support/net.js';
import { jobsOf, settled, skipPauses } from '../../support/peer.js';
import { waitFor } from '../../support/wait.js';

test("an account's own server is asked", async (t) => {
  const site = await startFederatedSite(t);
  const { db } = site.context;
  const remote = await startRemote(t, site);
  const note = await site.publish('Tea');
  const ours = await site.objectId(note);
  await updateSiteSettings(db, { showsReactions: true });
  const like = (account, options) => account.send({ type: 'Like', object: ours }, options);
  const refusal = () => site.logs.findLast(({ event }) => event === 'activity_refused');

  await t.test('while it is busy or away, the sender is told to try again', async () => {
    const bob = remote.account('bob');
    for (const [answer, expected] of [
      [503, 503],
      [502, 503],
      [429, 503],
      [404, 401],
    ]) {
      remote.documents['/users/bob'] = answer;
      const { status, headers } = await like(bob);
      assert.deepEqual([status, headers['retry-after']], [expected, undefined], 'and chooses its own time');
      const { type, actor, reason } = refusal();
      assert.deepEqual(
        [refusal().status, type, actor, reason],
        [expected, 'Like', bob.id, `${bob.id} answered ${answer}.`],
      );
    }
    assert.equal((await like(accountAt(`http://127.0.0.1:${await freePort()}`, 'away', site.url))).status, 503);
    delete remote.documents['/users/bob'];
    assert.equal((await like(bob)).status, 202);
    assert.ok(!site.logs.some(({ msg }) => msg === 'A request failed'), 'the fault is not ours');
  });

  await t.test('a reply is fetched too, since GoToSocial may never manage another try', async () => {
    const gia = remote.account('gia');
    remote.documents['/users/gia'] = 503;
    const reply = remote.serve(gia.note({ inReplyTo: ours, content: 'As written' }));
    const others = [
      { content: 'No reply' },
      { inReplyTo: ours, to: [site.actor] },
      { inReplyTo: ours, id: 'https://far.example/1' },
    ];
    for (const object of [{ ...reply, content: 'As claimed' }, ...others.map(gia.note)]) {
      assert.equal((await gia.send({ type: 'Create', object })).status, 503);
    }
    await waitFor(() => /503/.test(jobsOf(site, 'fetch-post')[0].result));
    delete remote.documents['/users/gia'];
    await skipPauses(site);
    await delivered(site);
    await gia.send({ type: 'Create', object: reply });
    assert.equal(jobsOf(site, 'fetch-post').length, 1);
    assert.match(jobsOf(site, 'fetch-post')[0].result, /was read from its own server/);
    assert.deepEqual(db.all('SELECT html FROM mentions WHERE account = ?', gia.id), [{ html: 'As written' }]);
  });

  await t.test('every other refusal is logged with its cause', async () => {
    const [eve, blocked] = [remote.account('eve'), await startRemote(t, site)];
    await setDomainRule(db, blocked.host, 'blocked');
    const attempts = [
      [() => like(eve, { keys: newKeys() }), 401, /does not match/],
      [() => like(eve, { date: new Date(0) }), 401, /an hour/],
      [() => eve.post('{'), 400, /as JSON/],
      [() => eve.write({ content: 'x'.repeat(MAX_ACTIVITY_BYTES) }), 413, /too large/],
      [() => eve.send({ type: 'Delete', object: 'https://else.example/1' }), 403, /own server/],
      [() => like(blocked.account('troll')), 202, /blocked/],
    ];
    for (const [attempt, status, reason] of attempts) {
      assert.deepEqual([(await attempt()).status, refusal().status], [status, status]);
      assert.match(refusal().reason, reason);
    }
  });

  await t.test('each week, for new names and deleted accounts', async () => {
    const unsure = await startRemote(t, site);
    const accounts = [...['renamed', 'gone', 'missing', 'busy'].map(remote.account), unsure.account('proxied')];
    for (const account of accounts) await Promise.all([like(account), account.follow()]);
    const icon = { type: 'Image', url: `${remote.url}/new.png` };
    remote.serve({ ...actorDocument(remote.url, 'renamed'), name: 'Anew', icon });
    Object.assign(remote.documents, { '/users/gone': 410, '/users/missing': 404, '/users/busy': 503 });
    // GoToSocial serves the actor of a deleted account, but not its page.
    for (const name of ['emptied', 'plain']) {
      const actor = actorDocument(remote.url, name);
      remote.serve({ ...actor, publicKey: { ...actor.publicKey, id: `${actor.id}/main-key` } });
      await like(remote.account(name), { keyId: `${actor.id}/main-key` });
    }
    remote.documents['/@plain'] = 200;
    remote.documents['/.well-known/nodeinfo'] = { links: [] };
    unsure.documents['/users/proxied'] = 404;

    async function likersAfter(days) {
      await db.write(() => db.run('UPDATE fediverse_accounts SET read_at = read_at - ?', days * 86_400_000));
      await (await startFediverse(site.context))();
      await skipPauses(site);
      await settled(site);
      return (await site.text(`/notes/${note.slug}`)).match(/(?<=<bdi class="p-name">)\w+/g).join(' ');
    }
    assert.equal(await likersAfter(6), 'BOB RENAMED GONE MISSING BUSY PROXIED EMPTIED PLAIN');
    assert.deepEqual(jobsOf(site, 'read-accounts'), []);
    assert.equal(await likersAfter(2), 'BOB Anew MISSING BUSY PROXIED EMPTIED PLAIN');
    assert.equal(await likersAfter(8), 'BOB Anew BUSY PROXIED PLAIN');
    assert.deepEqual(
      accounts.map(({ id }) => findFollower(db, id)?.name),
      ['Anew', undefined, undefined, 'BUSY', 'PROXIED'],
    );
    assert.equal(findPerson(db, accounts[0].id).faceUrl, icon.url);
  });

  await t.test('but not about those who have left nothing here', async () => {
    const [passing, staying] = [remote.account('passing'), remote.account('staying')];
    await passing.undo(await like(passing));
    await like(staying);
    await db.write(() => db.run('UPDATE fediverse_accounts SET seen_at = 0'));
    await (await startFediverse(site.context))();
    assert.deepEqual([findAccount(db, passing.id), findAccount(db, staying.id).name], [undefined, 'STAYING']);
  });
});
