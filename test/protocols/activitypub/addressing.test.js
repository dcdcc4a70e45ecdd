import assert from 'node:assert/strict';
import { test } from 'node:test';
import { deleteNote, updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { ACTIVITY_JSON, actorDocument, PUBLIC, startFederatedSite, startRemote } from '../../support/fediverse.js';
import { resolveNames } from '../../support/net.js';

const rewrite = ({ context }, { id }, text) =>
  updateNote(context, id, { properties: ({ properties }) => ({ ...properties, content: [text] }) });
const trips = (activities) => activities.map(({ type, path }) => `${type} ${path}`);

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

test('the edit and the deletion of an answer to a direct message go to its recipient alone', async (t) => {
  const site = await startFederatedSite(t);
  const [home, others] = [await startRemote(t, site), await startRemote(t, site)];
  await others.account('follower').follow();
  const { activity } = await home.account('carol').write({ content: 'Psst', to: [site.actor], cc: [] });
  const answer = await site.publish({ content: 'Yes', 'in-reply-to': activity.object.id, pinned: true });
  await others.account('reader').write({ content: 'Yes to what?', inReplyTo: site.context.urls.note(answer.slug) });
  assert.deepEqual(trips(await others.news()), ['Accept /users/follower/inbox']);
  assert.deepEqual(trips(await home.news()), ['Create /users/carol/inbox']);

  await rewrite(site, answer, `No, ${others.account('named').handle}`);
  assert.deepEqual(trips(await home.news()), ['Update /users/carol/inbox']);
  await deleteNote(site.context, answer.id);
  assert.deepEqual(trips(await home.news()), ['Delete /users/carol/inbox']);
  assert.deepEqual(await others.news(), []);
});

test("responses to a Lemmy post also go to its community's server", async (t) => {
  const site = await startFederatedSite(t);
  const { context, publish } = site;
  const [authors, communities] = [await startRemote(t, site), await startRemote(t, site)];
  const community = `${communities.url}/c/tea`;
  communities.serve({
    ...actorDocument(communities.url, 'tea'),
    id: community,
    type: 'Group',
    inbox: `${community}/inbox`,
  });
  const lem = authors.account('lem');
  const inCommunity = { to: [community, PUBLIC], cc: [], audience: community };
  const page = authors.serve(lem.note({ type: 'Page', name: 'Oolong?', ...inCommunity }));
  const heard = async () => (await communities.news()).map(({ type, audience }) => [type, audience]);

  const reply = await publish({ content: 'Yes', 'in-reply-to': page.id });
  const [{ path, audience, object }] = await communities.news();
  assert.deepEqual([path, audience, object.audience, object.inReplyTo], ['/inbox', community, community, page.id]);
  assert.ok(object.cc.includes(community));
  assert.deepEqual(trips(await authors.news()), ['Create /inbox']);

  const comment = authors.serve(lem.note({ content: 'Why?', inReplyTo: object.id, ...inCommunity }));
  await lem.send({ type: 'Create', object: comment });
  for (const parent of [comment.id, context.urls.note(reply.slug)]) {
    await publish({ content: 'Because', 'in-reply-to': parent });
    assert.deepEqual(await heard(), [['Create', community]]);
  }
  await rewrite(site, reply, 'No');
  assert.deepEqual(await heard(), [['Update', community]]);
  await deleteNote(context, reply.id);
  assert.deepEqual(await heard(), [['Delete', community]]);
  const like = await publish({ 'like-of': page.id });
  assert.deepEqual(await heard(), [['Like', community]]);
  await deleteNote(context, like.id);
  await publish({ 'repost-of': page.id });
  assert.deepEqual(await heard(), [['Undo', community]]);

  await authors.news();
  await publish({
    content: 'Still sent',
    'in-reply-to': authors.serve(lem.note({ audience: `${community}/gone` })).id,
  });
  assert.deepEqual(
    (await authors.news()).map(({ type, audience }) => [type, audience]),
    [['Create', undefined]],
  );
});
