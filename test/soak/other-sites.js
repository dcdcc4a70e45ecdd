import assert from 'node:assert/strict';
import { enqueue } from '../../dist/base/jobs/store.js';
import { applyAccountRule } from '../../dist/core/responses/moderation.js';
import { refreshSoon } from '../../dist/protocols/feeds/refreshing/now.js';
import { actorDocument, startRemote } from '../support/fediverse.js';
import { ask } from '../support/followed-accounts.js';
import { rss, served } from '../support/followed-feeds.js';
import { photo } from '../support/images.js';
import { person, startMastodon } from '../support/mastodon.js';
import { addDevice, PAGE, startMailServer, startPushService, startTopic } from '../support/notifications.js';
import { signIn } from '../support/owner.js';
import { MENTIONABLE, mention, replyPage } from '../support/peer.js';
import { listSource, timelineTexts } from '../support/reader.js';
import { openSite } from '../support/site.js';
import { waitFor } from '../support/wait.js';

/** More for the mixed load to do, so that every kind of job runs. `assertAllRan` says whether they did. */
export async function startOtherSites(t, { site, app }, peer) {
  const [remote, mastodon] = [await startRemote(t, site), await startMastodon(t)];
  const owner = await signIn(site);
  await owner.post('/admin/accounts/mastodon', { server: mastodon.url, token: mastodon.token });
  const [topic, mail] = [await startTopic(t), await startMailServer(t)];
  await owner.post(`${PAGE}/url`, { url: topic.address });
  await owner.post(`${PAGE}/mail`, { to: 'ada@example.com', host: '127.0.0.1', port: mail.port, tls: 'starttls' });
  const channels = [topic, mail, await addDevice(owner, await startPushService(t))];
  await remote.account('fan').follow();
  const { context } = await openSite(t, site.env);
  const { db } = context;
  const target = (await app.form({ content: 'Answer me' })).location;
  const object = /<link [^>]*activity\+json" href="([^"]*)"/.exec(await (await fetch(target)).text())[1];
  Object.assign(peer.pages, { '/post': `<title>A post</title>${MENTIONABLE}`, '/reply': replyPage(target, 'Hello') });
  let serial = 0;

  async function copy() {
    for (const { id } of mastodon.own().slice(-1)) mastodon.add({ status: 'Nice', in_reply_to_id: id }, person('bo'));
    return app.form({ content: `Copied ${++serial}`, 'mp-syndicate-to': mastodon.uid });
  }
  function answerUnseenReply() {
    const parent = remote.account('early').note({ content: 'First', inReplyTo: object });
    remote.serve(parent);
    return remote
      .account('late')
      .write({ content: 'Second', inReplyTo: parent.id, cc: [`${site.url}/activitypub/actor`] });
  }
  // An upgrade queues the one, and a week's wait the other.
  await db.write(() => {
    const { id: account } = remote.account('foe');
    applyAccountRule(db, { account, handle: '@foe', rule: 'blocked' });
    enqueue(db, { kind: 'tell-block', key: account, peer: '', payload: { account } });
    db.run('UPDATE fediverse_accounts SET read_at = 0');
    enqueue(db, { kind: 'read-accounts', key: '', peer: '', payload: {} });
  });
  await answerUnseenReply();
  remote.documents['/face'] = { headers: { 'content-type': 'image/jpeg' }, body: await photo() };
  remote.serve({ ...actorDocument(remote.url, 'pictured'), icon: { type: 'Image', url: `${remote.url}/face` } });
  await remote.account('pictured').write({ content: 'With a face', inReplyTo: object });

  const items = [];
  peer.pages['/feed'] = () => served(rss(items.slice(0, 20)));
  const feed = await listSource(context, 'feed', `${peer.url}/feed`);
  const friend = remote.account('friend');
  await ask(context, friend.id);
  await waitFor(() => remote.deliveries().some(({ activity }) => activity.type === 'Follow'));

  const actions = [
    () => items.unshift(`item${++serial}`) && refreshSoon(context, [feed]).then(() => owner.get('/admin/reader')),
    () => friend.write({ content: `Post ${++serial}`, cc: [] }),
    () => app.form({ content: 'Indeed', 'in-reply-to': `${peer.url}/post?${++serial}` }),
    () => mention(site, `${peer.url}/reply`, target),
    () => remote.account(`fan${++serial % 50}`).send({ type: 'Like', object }),
    copy,
  ];

  function assertAllRan(kinds) {
    const tried = site.logs().filter(({ event, state }) => event === 'job' && state !== 'failed');
    assert.deepEqual(new Set(tried.map(({ kind }) => kind)), new Set(kinds));
    const ways = db.all('SELECT DISTINCT via FROM mentions ORDER BY via').map(({ via }) => via);
    assert.deepEqual(ways, ['activitypub', 'mastodon', 'webmention']);
    for (const query of ['item', 'post']) assert.equal(timelineTexts(context, { query, limit: 10 }).length, 10, query);
    for (const { messages } of channels)
      assert.ok(messages.length > 2 && messages.length < 20, `${messages.length} notifications`);
    assert.ok(site.logs().some(({ event }) => event === 'backup_complete'));
    assert.equal(
      new Set(mastodon.own().map(({ content }) => content)).size,
      mastodon.own().length,
      'a copy came twice',
    );
  }
  return { actions, assertAllRan };
}
