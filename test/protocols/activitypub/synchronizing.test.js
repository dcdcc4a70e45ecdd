import assert from 'node:assert/strict';
import { createHash, sign } from 'node:crypto';
import { cpSync } from 'node:fs';
import { test } from 'node:test';
import { load } from 'cheerio';
import { archiveOf, serve, succeeds } from '../../operations/backups/careful-support.js';
import { actorDocument, isSigned, KEYS, newKeys, startFederatedSite, startRemote } from '../../support/fediverse.js';
import { tempFolder } from '../../support/folders.js';
import { rawRequest } from '../../support/net.js';
import { pressButton } from '../../support/peer.js';

function digestOf(accounts) {
  const digest = Buffer.alloc(32);
  for (const { id } of accounts) {
    for (const [at, byte] of createHash('sha256').update(id).digest().entries()) digest[at] ^= byte;
  }
  return digest.toString('hex');
}

/** A request as Mastodon makes it: signed by the server's own actor. */
function fetchAs(remote, url, keys = KEYS) {
  const id = `${remote.url}/actor`;
  const actor = actorDocument(remote.url, 'server');
  remote.serve({
    ...actor,
    id,
    type: 'Application',
    publicKey: { ...actor.publicKey, id: `${id}#main-key`, owner: id },
  });
  const [{ host, pathname }, date] = [new URL(url), new Date().toUTCString()];
  const base = `host: ${host}\ndate: ${date}\n(request-target): get ${pathname}`;
  const signed = sign('sha256', Buffer.from(base), keys.privateKey).toString('base64');
  const signature = `keyId="${id}#main-key",algorithm="rsa-sha256",headers="host date (request-target)",signature="${signed}"`;
  return rawRequest(url, { headers: { date, signature } });
}

/** Publishes a note, and resolves to its delivery with the parts of the header. */
async function nextDelivery(site, remote) {
  await remote.news();
  let request;
  remote.answer = (taken) => {
    request = taken;
  };
  await site.publish('Hello');
  await remote.news();
  const parts = request.headers['collection-synchronization']?.matchAll(/(\w+)="([^"]*)"/g) ?? [];
  return { request, ...Object.fromEntries([...parts].map(([, name, value]) => [name, value])) };
}

test('a server can compare its followers with ours', async (t) => {
  const site = await startFederatedSite(t);
  const [home, other] = [await startRemote(t, site), await startRemote(t, site)];
  const [bob, bea] = [home.account('bob'), home.account('bea')];
  const [follow] = [await bea.follow(), await bob.follow(), await other.account('carol').follow()];
  const { followers, publicKey } = await site.json(site.actor);

  const { request, collectionId, digest, url } = await nextDelivery(site, home);
  assert.deepEqual([collectionId, digest], [followers, digestOf([bob, bea])]);
  assert.ok(isSigned(request, publicKey.publicKeyPem));
  assert.match(request.headers.signature, /headers="[^"]*collection-synchronization/);

  const { headers, text } = await fetchAs(home, url);
  assert.deepEqual([JSON.parse(text).orderedItems, headers['cache-control']], [[bea.id, bob.id], 'private, no-store']);
  assert.deepEqual(JSON.parse((await fetchAs(await startRemote(t, site), url)).text).orderedItems, []);
  for (const refused of [await rawRequest(url), await fetchAs(home, url, newKeys())]) assert.equal(refused.status, 401);

  await bea.undo(follow);
  assert.equal((await nextDelivery(site, home)).digest, digestOf([bob]));
});

test('a restored or copied site has no server drop those who followed since, until its owner says', async (t) => {
  const lost = await serve(t, { FEDIVERSE_USERNAME: 'ada', BACKUP_INTERVAL: '0' });
  const remote = await startRemote(t, lost);
  const bob = remote.account('bob');
  await bob.follow();
  const { url } = await nextDelivery(lost, remote);
  const archive = await archiveOf(t, lost);
  await lost.stop();

  const [restored, copied] = [tempFolder(t), tempFolder(t)];
  await succeeds(['restore', archive], { ...lost.env, DATA_DIR: restored });
  cpSync(lost.env.DATA_DIR, copied, { recursive: true });
  for (const [DATA_DIR, isCopy] of [
    [lost.env.DATA_DIR, false],
    [restored, true],
    [copied, true],
  ]) {
    const site = await serve(t, { ...lost.env, DATA_DIR });
    // The remote waits for the queue of the site that it was started for.
    lost.context = site.context;
    if (isCopy) {
      assert.equal((await nextDelivery(site, remote)).digest, undefined);
      assert.equal((await fetchAs(remote, url)).status, 404);
      const $ = load(await site.owner.text('/admin/fediverse'));
      await pressButton(site, site.owner, $, 'Nobody is missing: compare again');
    }
    assert.equal((await nextDelivery(site, remote)).digest, digestOf([bob]));
    await site.stop();
  }
});
