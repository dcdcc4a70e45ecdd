import assert from 'node:assert/strict';
import { test } from 'node:test';
import { selectResponses } from '../../../dist/core/responses/store.js';
import { MAX_ACTIVITY_BYTES, PER_MINUTE, spend } from '../../../dist/protocols/activitypub/incoming/limits.js';
import { countFollowers } from '../../../dist/protocols/activitypub/stored/followers.js';
import {
  actorDocument,
  cavageHeaders,
  delivered,
  newKeys,
  pemOf,
  rfc9421Headers,
  startFederatedSite,
  startRemote,
} from '../../support/fediverse.js';

const HOUR = 3_600_000;

test('nothing is believed unverified', async (t) => {
  const site = await startFederatedSite(t);
  const { db } = site.context;
  const [remote, other] = [await startRemote(t, site), await startRemote(t, site)];
  const [bob, eve] = [remote.account('bob'), other.account('eve')];
  const keys = newKeys();
  const ours = await site.objectId(await site.publish('Tea'));

  for (const [scheme, headersOf, digest, target] of [
    ['draft-cavage', cavageHeaders, 'digest', '(request-target)'],
    ['RFC 9421', rfc9421Headers, 'content-digest', '@target-uri'],
  ]) {
    await t.test(`${scheme}: each flaw is refused, and a true signature is not`, async () => {
      const account = remote.account(digest.replace('-', ''));
      const before = countFollowers(db);
      const swapped = JSON.stringify({ id: account.newId(), type: 'Follow', actor: account.id, object: site.actor });
      const flaws = {
        'another key': { keys },
        'an old date': { date: new Date(Date.now() - 2 * HOUR) },
        'a future date': { date: new Date(Date.now() + 2 * HOUR) },
        'no digest covered': { omit: digest },
        'no address covered': { omit: target },
        'another body': { change: () => ({ body: swapped }) },
        'another site’s inbox': {
          headersOf: (_url, ...rest) => headersOf('https://other.example/activitypub/inbox', ...rest),
        },
        'a neighbour’s key': { keyId: `${bob.id}#main-key` },
        'no signature': { change: ({ signature: _, ...headers }) => ({ headers }) },
        ...(scheme === 'draft-cavage' && { 'no date covered': { omit: 'date' } }),
      };
      for (const [flaw, options] of Object.entries(flaws))
        assert.equal((await account.follow({ headersOf, ...options })).status, 401, flaw);
      assert.equal(countFollowers(db), before);

      const withoutQuery = (url, ...rest) => headersOf(url.split('?')[0], ...rest);
      const forms = [
        {},
        { algorithm: 'hs2019' },
        { query: '?a=1' },
        { query: '?a=1', headersOf: withoutQuery },
        { date: new Date(Date.now() + HOUR / 2) },
      ];
      for (const options of forms) assert.equal((await account.follow({ headersOf, ...options })).status, 202);
      assert.equal(countFollowers(db), before + 1);
    });
  }

  await t.test('an actor counts only as its own server serves it', async () => {
    const before = countFollowers(db);
    const forged = (name) => actorDocument(remote.url, name);
    Object.assign(remote.documents, {
      '/users/upload': { headers: { 'content-type': 'application/json' }, body: JSON.stringify(forged('upload')) },
      '/users/mask': forged('bob'),
      '/users/borrower': { ...forged('borrower'), publicKey: { ...forged('borrower').publicKey, owner: bob.id } },
    });
    for (const name of ['upload', 'mask', 'borrower'])
      assert.equal((await remote.account(name).follow()).status, 401, name);
    assert.equal(countFollowers(db), before);
  });

  await t.test('a key may be a document of its own, and may change', async () => {
    const gts = remote.account('gts');
    const keyId = `${gts.id}/main-key`;
    const withKey = (key) => remote.serve({ ...actorDocument(remote.url, 'gts'), publicKey: key });
    remote.serve({ ...actorDocument(remote.url, 'gts').publicKey, id: keyId });
    withKey(keyId);
    assert.equal((await gts.follow({ keyId })).status, 202);
    withKey({ id: keyId, owner: gts.id, publicKeyPem: pemOf(keys) });
    assert.deepEqual([(await gts.follow({ keyId, keys })).status, (await gts.follow({ keyId })).status], [202, 401]);
  });

  await t.test('nobody speaks for another account', async () => {
    const { object } = (await bob.write({ inReplyTo: ours, content: 'Mine' })).activity;
    const like = await bob.send({ type: 'Like', object: ours });
    const follow = await bob.follow();
    const state = () => [countFollowers(db), selectResponses(db, '', {})];
    const before = state();
    await eve.send({ type: 'Like', object: 'https://unrelated.example/' });
    for (const attacker of [eve, remote.account('neighbour')]) {
      await attacker.send({ type: 'Undo', object: attacker.newId() });
      const attempts = [
        { type: 'Like', object: ours, actor: bob.id, id: bob.newId() },
        { type: 'Create', object: { ...object, id: bob.newId() } },
        { type: 'Update', object: { ...object, content: 'Theirs' } },
        { type: 'Update', object: { ...object, content: 'Theirs', attributedTo: attacker.id } },
        { type: 'Update', object: { ...actorDocument(remote.url, 'bob'), inbox: `${other.url}/inbox` } },
        { type: 'Delete', object: object.id },
        { type: 'Delete', object: bob.id },
        { type: 'Undo', object: like.activity.id },
        { type: 'Undo', object: follow.activity },
      ];
      for (const attempt of attempts) await attacker.send(attempt);
    }
    assert.equal((await eve.send({ type: 'Like', object: ours, id: bob.newId() })).status, 403);
    assert.deepEqual(state(), before);
  });

  await t.test('a flood of deleted strangers costs no fetch and no write', async () => {
    await delivered(site);
    const quiet = await startRemote(t, site);
    const changes = () => db.get('SELECT total_changes() AS count').count;
    const before = changes();
    for (let n = 0; n < 20; n++) {
      const gone = quiet.account(`gone${n}`);
      assert.equal((await gone.send({ type: 'Delete', object: gone.id })).status, 202);
    }
    assert.deepEqual([quiet.requests, changes()], [[], before]);
  });

  await t.test('sizes and rates have limits', async () => {
    assert.equal((await bob.write({ content: 'x'.repeat(MAX_ACTIVITY_BYTES) })).status, 413);
    for (const body of ['', '[]', '{"type":"Like"}', '{']) assert.equal((await bob.post(body)).status, 400);

    const forger = await startRemote(t, site);
    for (let n = 0; n < PER_MINUTE.failures; n++)
      assert.equal((await forger.account(`f${n}`).follow({ keys })).status, 401);
    const refused = await forger.account('more').follow({ keys });
    assert.deepEqual(
      [refused.status, refused.headers['retry-after'], forger.requests.length],
      [429, '60', PER_MINUTE.failures],
    );

    const busy = other.account('busy');
    for (let n = 1; n < PER_MINUTE.activities; n++) spend(site.context, 'activities', busy.id);
    assert.deepEqual(
      [(await busy.follow()).status, (await busy.follow()).status, (await eve.follow()).status],
      [202, 429, 202],
    );
    assert.throws(() => {
      for (;;) spend(site.context, 'requests', '127.0.0.1');
    }, /Too many requests/);
    assert.equal((await eve.follow()).status, 429);
  });
});
