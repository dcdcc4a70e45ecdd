import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ACTIVITY_JSON, actorDocument, startFederatedSite, startRemote } from '../../support/fediverse.js';
import { resolveNames } from '../../support/net.js';

test('in DEV_MODE, a typed handle is found on a server whose name resolves to loopback', async (t) => {
  resolveNames(t, { 'social.test': ['127.0.0.1'] });
  const site = await startFederatedSite(t);
  const remote = await startRemote(t, site);
  const { host, origin } = new URL(remote.url.replace('127.0.0.1', 'social.test'));
  const { id } = remote.serve(actorDocument(origin, 'bob'));
  remote.documents[`/.well-known/webfinger?resource=acct:bob@${host}`] = {
    links: [{ rel: 'self', type: ACTIVITY_JSON, href: id }],
  };
  await site.publish(`Hello @bob@${host}`);
  const [{ object }] = await remote.news();
  assert.deepEqual(object.tag, [{ type: 'Mention', name: `@bob@${host}`, href: id }]);
});
