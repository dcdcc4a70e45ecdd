import assert from 'node:assert/strict';
import { test } from 'node:test';
import { vouchedAuthor, vouchedPage } from '../../../dist/core/people/addresses.js';
import { findPerson } from '../../../dist/core/people/store.js';
import { startPeopleSweep } from '../../../dist/core/people/sweep.js';
import { applyAccountRule, setDomainRule } from '../../../dist/core/responses/moderation.js';
import { selectResponses } from '../../../dist/core/responses/store.js';
import { startBluesky } from '../../support/bluesky.js';
import { copying } from '../../support/copies.js';
import { actorDocument, startFederatedSite, startRemote } from '../../support/fediverse.js';
import { person, startMastodon } from '../../support/mastodon.js';
import { signIn } from '../../support/owner.js';
import { mention } from '../../support/peer.js';
import { waitFor } from '../../support/wait.js';

test('only whoever keeps an address can vouch for it', () => {
  const actor = 'https://gts.example/users/hal';
  const pages = [
    ['https://gts.example/@hal', 'https://gts.example/@hal'],
    ['https://gts.example/@Hal/', 'https://gts.example/@Hal'],
    ['https://gts.example/@ida', undefined],
    ['https://gts.example/', undefined],
    ['https://other.example/@hal', undefined],
    ['https://gts.example:8443/@hal', undefined],
  ];
  for (const [page, address] of pages) assert.equal(vouchedPage(actor, 'hal', page), address, page);
  assert.equal(vouchedPage('https://a.example/activitypub/actor', 'ada', 'https://a.example/'), 'https://a.example');

  const posts = [
    ['https://a.example/notes/1', 'https://a.example/', 'https://a.example'],
    ['https://club.example/~ida/1', 'https://club.example/~ida/', 'https://club.example/~ida'],
    ['https://club.example/~idaho/1', 'https://club.example/~ida', ''],
    ['https://club.example/~hal/1', 'https://club.example/', ''],
    ['https://a.example/notes/1#comment-5', 'https://a.example/', ''],
    ['https://a.example.evil.example/1', 'https://a.example/', ''],
    ['https://a.example/notes/1', '', ''],
  ];
  for (const [post, author, address] of posts) assert.equal(vouchedAuthor(post, author), address, post);
});

test('one person, however they come', async (t) => {
  const site = await startFederatedSite(t);
  const { db } = site.context;
  const [remote, other] = [await startRemote(t, site), await startRemote(t, site)];
  const [mastodon, bluesky, owner] = [await startMastodon(t), await startBluesky(t), await signIn(site)];
  await owner.post('/admin/accounts/mastodon', { server: mastodon.url, token: mastodon.token });
  await owner.post('/admin/accounts/bluesky', { handle: 'ada.test', password: bluesky.password, service: bluesky.url });
  const { copied, read } = copying(site);
  let [note, ours] = [];
  async function publish(uid = mastodon.uid) {
    note = await site.publish({ content: 'Tea', 'mp-syndicate-to': uid });
    await copied();
    ours = await site.objectId(note);
  }
  t.beforeEach(() => publish());

  const setRule = (account, rule) => db.write(() => applyAccountRule(db, { account, handle: '', rule }));
  const responses = () =>
    selectResponses(db, 'WHERE note_id = :id ORDER BY id', note).map((each) => `${each.authorName} ${each.status}`);
  /** GoToSocial's API has no `uri` for an account. */
  function answerCopy(username, { host }, more) {
    const account = { id: username, username, acct: `${username}@${host}`, display_name: `Cached ${username}` };
    const author = { ...account, url: `http://${host}/@${username}`, emojis: [], ...more };
    const uri = `http://${host}/users/${username}/statuses/${mastodon.nextId}`;
    mastodon.add({ status: 'Hm', in_reply_to_id: mastodon.own().at(-1).id }, author, { uri });
    return read(note);
  }
  async function sendWebmention(server, path, author) {
    const target = `${site.url}/notes/${note.slug}`;
    const card = `<p class="p-author h-card"><img class="u-photo" src="/me.png"><a class="p-name u-url" href="${author}">Page name</a></p>`;
    const body = `<div class="h-entry">${card}<a class="u-in-reply-to" href="${target}"></a><p class="e-content">${path}</p></div>`;
    server.documents[path] = { headers: { 'content-type': 'text/html' }, body };
    await mention(site, server.url + path, target);
    await waitFor(() => !db.get("SELECT 1 FROM jobs WHERE kind = 'verify-webmention' AND due_at IS NOT NULL"));
  }

  await t.test('a block of an account holds when it answers a copy, and the other way round', async () => {
    await remote.account('hal').write({ content: 'Hello' });
    await setRule(remote.account('hal').id, 'blocked');
    await answerCopy('hal', remote);
    assert.deepEqual(responses(), []);

    await answerCopy('ivy', remote);
    await setRule(`${remote.url}/@ivy`, 'blocked');
    await remote.account('ivy').write({ inReplyTo: ours, content: 'Again' });
    await remote.account('ivy').follow();
    assert.deepEqual([responses(), (await site.json('/activitypub/followers')).totalItems], [['IVY rejected'], 0]);
  });

  await t.test(
    "trust, name and face come from the person's own server, and follow them to copies and pages",
    async () => {
      const jo = remote.account('jo');
      const actor = { ...actorDocument(remote.url, 'jo'), icon: { type: 'Image', url: `${remote.url}/jo.png` } };
      remote.serve(actor);
      await jo.send({ type: 'Like', object: ours });
      await setRule(jo.id, 'trusted');
      await answerCopy('jo', remote, { avatar_static: 'https://cache.example/jo.png' });
      await sendWebmention(remote, '/@jo/1', actor.url);
      assert.deepEqual(responses(), Array(3).fill('JO approved'));
      assert.equal(findPerson(db, actor.url).faceUrl, actor.icon.url);

      assert.doesNotMatch(await site.text(`/notes/${note.slug}`), /Joanna/);
      await jo.send({ type: 'Update', object: { ...actor, name: 'Joanna' } });
      await read(note);
      assert.deepEqual(responses(), Array(3).fill('Joanna approved'));
      assert.equal((await site.text(`/notes/${note.slug}`)).match(/>Joanna</g).length, 3);
    },
  );

  await t.test("an answer to a copy loses its server's emoji codes, and keeps its poll", async () => {
    const emojis = [{ shortcode: 'blobfox', url: 'https://cache.example/blobfox.png' }];
    const poll = {
      options: [
        { title: 'Green :blobfox:', votes_count: 0 },
        { title: 'Black', votes_count: 2 },
      ],
    };
    const author = person('gus', { display_name: 'Gus :blobfox: 10:30:00', emojis });
    mastodon.add({ status: 'Which:blobfox:?', in_reply_to_id: mastodon.own().at(-1).id }, author, { emojis, poll });
    await read(note);
    const [{ authorName, html }] = selectResponses(db, 'WHERE note_id = :id', note);
    assert.deepEqual([authorName, html], ['Gus 10:30:00', '<p>Which?</p><ul><li>Green </li><li>Black</li></ul>']);
  });

  await t.test('a claim borrows no trust, gets nobody blocked and renames nobody', async () => {
    const [kim, page] = [remote.account('kim'), `${remote.url}/@kim`];
    await kim.follow();
    await setRule(kim.id, 'trusted');
    const before = findPerson(db, kim.id);
    other.serve({ ...actorDocument(other.url, 'kim'), name: 'Far', url: page, alsoKnownAs: [kim.id] });
    remote.serve({ ...actorDocument(remote.url, 'near'), url: page });
    remote.serve({ ...actorDocument(remote.url, 'twin'), preferredUsername: 'kim', url: page });
    for (const liar of [other.account('kim'), remote.account('near'), remote.account('twin')]) {
      await liar.write({ inReplyTo: ours, content: 'It is me' });
    }
    await answerCopy('kim', other, { url: page });
    await answerCopy('nosy', remote, { url: page });
    await sendWebmention(other, '/@kim/1', page);
    await sendWebmention(remote, '/@near/1', page);
    assert.deepEqual(
      responses(),
      ['Far', 'NEAR', 'TWIN', 'Cached kim', 'Cached nosy', 'Page name', 'Page name'].map((name) => `${name} pending`),
    );
    for (const { account } of selectResponses(db, "WHERE note_id = :id AND account <> ''", note)) {
      await setRule(account, 'blocked');
    }
    assert.deepEqual(findPerson(db, kim.id), before);
  });

  await t.test('when two turn out to be one, the block stays, and lifting it frees both', async () => {
    const lee = remote.account('lee');
    const actor = actorDocument(remote.url, 'lee');
    remote.serve({ ...actor, url: undefined });
    await lee.write({ inReplyTo: ours, content: 'Nice' });
    await answerCopy('lee', remote);
    await setRule(lee.id, 'trusted');
    await setRule(actor.url, 'blocked');
    assert.deepEqual(responses(), ['LEE approved', 'Cached lee rejected']);
    await lee.send({ type: 'Update', object: actor });
    assert.deepEqual(responses(), ['LEE rejected', 'LEE rejected']);
    assert.equal((await owner.text('/admin/mentions')).match(/the rule for @lee@/g).length, 1);
    await owner.post('/admin/mentions/accounts', { account: lee.id, rule: 'none' });
    assert.equal(findPerson(db, actor.url).rule, null);
  });

  await t.test("on Bluesky, a rule outlasts a change of handle, and a domain's rule covers its handle", async () => {
    await publish(bluesky.uid);
    async function answer(name, handle) {
      const did = `did:plc:${name}`;
      const uri = `at://${did}/app.bsky.feed.post/${bluesky.replies.length}`;
      const author = { did, handle, displayName: name, avatar: `https://cdn.example/${name}` };
      bluesky.replies.push({ post: { uri, author, record: { text: 'Hm' } } });
      await read(note);
    }
    await answer('max', 'max.bsky.social');
    await answer('ned', 'ned.example');
    await setRule('did:plc:max', 'blocked');
    await setDomainRule(db, 'ned.example', 'blocked');
    await answer('max', 'innocent.bsky.social');
    await answer('ned', 'ned.example');
    // The handle has passed to someone else.
    await answer('oda', 'max.bsky.social');
    assert.deepEqual(responses(), ['max rejected', 'ned rejected', 'oda pending']);
    assert.equal(findPerson(db, 'did:plc:oda').faceUrl, 'https://cdn.example/oda');
  });

  await t.test('someone is forgotten when nothing points to them any more', async () => {
    await sendWebmention(other, '/blog/1', `${other.url}/blog/`);
    const sweep = () => startPeopleSweep(site.context, ['mentions.account', 'mention_accounts.account'])();
    await sweep();
    assert.equal(findPerson(db, `${other.url}/blog`).faceUrl, `${other.url}/me.png`);
    await db.write(() => db.run('DELETE FROM mentions'));
    await sweep();
    assert.deepEqual([findPerson(db, `${other.url}/blog`), findPerson(db, 'did:plc:max').rule], [undefined, 'blocked']);
  });
});
