import assert from 'node:assert/strict';
import { test } from 'node:test';
import { discoverDocument } from '../../../dist/protocols/activitypub/network/documents.js';
import { actorDocument, startFederatedSite, startRemote } from '../../support/fediverse.js';

const STREAMS = 'https://www.w3.org/ns/activitystreams';

test('a document is believed only under a type that no upload gets', async (t) => {
  const site = await startFederatedSite(t);
  const remote = await startRemote(t, site);
  const types = {
    'application/activity+json; charset=utf-8': true,
    [`application/ld+json; profile="${STREAMS}"`]: true,
    [`application/ld+json;charset=utf-8;profile="https://other.example/ns ${STREAMS}"`]: true,
    'application/ld+json': false,
    'application/ld+json; charset=utf-8': false,
    [`application/ld+json; profile="${STREAMS}.example"`]: false,
    [`application/ld+json; name="${STREAMS}"`]: false,
    [`application/json; profile="${STREAMS}"`]: false,
  };
  for (const [at, [type, isBelieved]] of Object.entries(types).entries()) {
    const body = JSON.stringify(actorDocument(remote.url, `u${at}`));
    remote.documents[`/users/u${at}`] = { headers: { 'content-type': type }, body };
    const account = remote.account(`u${at}`);
    assert.equal((await account.follow()).status, isBelieved ? 202 : 401, type);
    assert.equal(await discoverDocument(site.context, account.id).then(Boolean, () => false), isBelieved, type);
  }
});
