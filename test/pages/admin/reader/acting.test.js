import assert from 'node:assert/strict';
import { test } from 'node:test';
import { writeCache } from '../../../../dist/core/reader/cache/cache.js';
import { withdrawPost } from '../../../../dist/core/reader/store.js';
import { REACTIONS_SQL } from '../../../../dist/pages/admin/reader/acting/reactions.js';
import { copyProperties } from '../../../../dist/pages/admin/reader/acting/ways.js';
import { BACK, followingBob } from '../../../support/acting.js';
import { ACTIVITY_JSON, PUBLIC } from '../../../support/fediverse.js';
import { formFields, textOf } from '../../../support/forms.js';
import { visitor } from '../../../support/owner.js';
import { jobsOf, MENTIONABLE, settled, startPeer } from '../../../support/peer.js';
import { bring, listSource, postOf } from '../../../support/reader.js';
import { openSite } from '../../../support/site.js';

for (const [reaction, type, state] of [
  ['like', 'Like', 'unlisted'],
  ['repost', 'Announce', 'public'],
]) {
  test(`a ${reaction} reaches its author once, however often it is sent, and is taken back`, async (t) => {
    const { site, remote, brought, tap, used, notes } = await followingBob(t);
    const entry = await brought('tea');
    const [answer] = await Promise.all([1, 2, 3].map(() => tap(entry, { do: reaction })));
    await tap(entry, { do: reaction });
    assert.equal(answer.headers.get('location'), BACK);
    assert.deepEqual(notes(), [[reaction, state]]);
    assert.deepEqual(used(entry), [reaction]);
    const sent = async () => (await remote.news()).map(({ type, object }) => [type, object.object ?? object]);
    assert.deepEqual(await sent(), [[type, entry.post.key]]);
    assert.deepEqual(jobsOf(site, 'send-webmention'), []);

    await tap(entry, { undo: reaction });
    await tap(entry, { undo: reaction });
    assert.deepEqual(used(entry), []);
    assert.deepEqual(await sent(), [['Undo', entry.post.key]]);
    await tap(entry, { do: reaction });
    assert.deepEqual(await sent(), [[type, entry.post.key]]);
  });
}

test('a like of a boost goes to the first author', async (t) => {
  const { remote, brought, tap } = await followingBob(t);
  const author = { account: remote.account('cat').id, name: 'Cat', handle: '', url: '', faceUrl: '' };
  await tap(await brought('passed-on', { author, boost: { id: 'boost', at: Date.now() } }), { do: 'like' });
  assert.deepEqual(
    (await remote.news()).map(({ path }) => path),
    ['/users/cat/inbox'],
  );
});

test('the buttons know of notes from elsewhere, by either address, through an index', async (t) => {
  const { site, brought, tap, used, notes } = await followingBob(t);
  const entry = await brought('tea');
  await site.publish({ 'like-of': entry.post.key });
  await site.publish({ 'bookmark-of': { type: ['h-cite'], properties: { url: [`${entry.post.url}/`] } } });
  await site.publish({ 'repost-of': entry.post.url, 'post-status': 'draft' });
  assert.deepEqual(used(entry), ['like', 'bookmark']);
  await tap(entry, { do: 'like' });
  assert.equal(notes().length, 3);
  assert.match(site.context.db.get(`EXPLAIN QUERY PLAN ${REACTIONS_SQL}`, '[]').detail, /^SEARCH .*notes_by_subject/);
});

test("a feed's post gets one Webmention, also if it is on the fediverse, and no buttons without a page", async (t) => {
  const { site, remote, bob, tap, view, entryOf } = await followingBob(t);
  const peer = await startPeer(t);
  const feed = await listSource(site.context, 'feed', `${peer.url}/feed`, { page: `${peer.url}/` });
  const posts = [postOf(feed, 'tea'), postOf(feed, 'none', { url: '' }), postOf(feed, 'home', { url: feed.page })];
  const object = remote.serve({ id: `${remote.url}/tea`, type: 'Note', attributedTo: bob.id, to: [PUBLIC] });
  peer.pages['/posts/tea'] = `${MENTIONABLE}<link rel="alternate" type="${ACTIVITY_JSON}" href="${object.id}">`;
  await bring(site.context, feed, posts);
  const [entry, ...pageless] = posts.map(entryOf);
  assert.deepEqual(pageless.map(view), [undefined, undefined]);

  await tap(entry, { do: 'like' });
  await settled(site);
  assert.deepEqual(
    peer.posts().map(({ form }) => form.target),
    [entry.post.url],
  );
  assert.deepEqual(await remote.news(), []);
});

test('a like of a post on Bluesky is copied to the connected account', async (t) => {
  // With no server no job runs, so nothing asks Bluesky itself.
  const site = await openSite(t);
  const { db } = site.context;
  const post = { url: 'https://bsky.app/profile/bob.example.com/post/3kaaaaaaaaaaa' };
  assert.deepEqual(copyProperties(db, post), {});
  const uid = 'https://bsky.app/profile/did:plc:ada';
  await db.write(() => db.run("INSERT INTO accounts VALUES (?, 'bluesky', '@ada', 0, '', '', '', '{}', '{}')", uid));
  assert.deepEqual(copyProperties(db, { url: 'https://blog.example/tea' }), {});
  await site.publish({ 'like-of': post.url, visibility: 'unlisted', ...copyProperties(db, post) });
  assert.deepEqual(
    jobsOf(site, 'copy-note').map(({ payload }) => payload.account),
    [uid],
  );
});

test('a reply carries the warning, is sent once, and shows under the post and in the editor', async (t) => {
  const { remote, owner, brought, answer, view, notes } = await followingBob(t);
  const entry = await brought('tea', { warning: 'Food' });
  const { warning } = view(entry).answer;
  await Promise.all([1, 2].map(() => answer(entry, 'Green?', { warning })));
  assert.deepEqual(notes(), [['reply', 'unlisted']]);
  const [{ object }, ...more] = await remote.news();
  assert.deepEqual([object.inReplyTo, object.summary, more], [entry.post.key, 'Food', []]);
  assert.match(view(entry).turns[0].html, /Green\?/);

  const fields = formFields(await owner.text(view(entry).answer.route), '.answer-form');
  const editor = await (await owner.post('/admin', { ...fields, content: 'Or black', action: 'preview' })).text();
  assert.equal(textOf(editor, '.answering .words'), 'tea');
  assert.equal(formFields(editor).content, 'Or black');
});

test('what was typed outlasts the session and the post', async (t) => {
  const { site, owner, brought, view, notes } = await followingBob(t);
  const entry = await brought('tea');
  const send = async (client) => {
    const response = await client.post(view(entry).answer.route, { content: 'Long thoughts' });
    return [response.status, textOf(await response.text(), 'textarea')];
  };
  assert.deepEqual(await send(visitor(site)), [401, 'Long thoughts']);
  await writeCache(site.context, (cache) => withdrawPost(cache, entry.post.key));
  assert.deepEqual(await send(owner), [404, 'Long thoughts']);
  assert.deepEqual(notes(), []);
});

test('lists say what a note responds to, and can leave out what a tap made', async (t) => {
  const { site, owner, brought, tap, answer } = await followingBob(t);
  await site.publish('My essay');
  const entry = await brought('tea');
  await tap(entry, { do: 'like' });
  await answer(entry, 'Green?');
  const all = await owner.text('/admin/notes');
  assert.match(textOf(all, '.gist'), /^Green\? Liked Bob: \S+tea My essay$/);
  assert.match(textOf(all, '.subject'), /^In reply to Bob: /);
  for (const route of ['/admin/notes?type=writing', '/admin']) {
    assert.equal(textOf(await owner.text(route), '.gist'), 'My essay');
  }
});
