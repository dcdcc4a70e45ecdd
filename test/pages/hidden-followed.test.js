import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { test } from 'node:test';
import { updateNote } from '../../dist/core/notes/writing/publishing.js';
import { fetchPost } from '../../dist/protocols/activitypub/incoming/fetch-post.js';
import { followingBob } from '../support/acting.js';
import { answerRoute, turnsAt } from '../support/answers.js';
import { startRemote } from '../support/fediverse.js';
import { formFields, submitEditor, textOf } from '../support/forms.js';
import { settled } from '../support/peer.js';

/** Both its words and the end of its addresses. */
const SECRET = 'xyzzysecret';
const ROUTES = ['/', '/feed.xml', '/feed.atom', '/feed.json', '/sitemap.xml', '/activitypub/outbox?page=1'];

async function assertNotPublic(site) {
  await settled(site);
  const slugs = site.context.db.all('SELECT slug FROM notes').map(({ slug }) => `/notes/${encodeURIComponent(slug)}`);
  assert.ok(slugs.length > 0);
  for (const route of ROUTES) assert.equal((await site.request(route)).status, 200, route);
  for (const route of [...ROUTES, ...slugs, '/search?q=bookmarked']) {
    const response = await site.request(route);
    // The page for what is not found may repeat the address that was asked for.
    if (response.status !== 404) assert.ok(!(await response.text()).includes(SECRET), route);
  }
}

test('a followers-only post cannot be liked or boosted, and its bookmark is private', async (t) => {
  const { site, remote, owner, brought, tap, view, used, notes } = await followingBob(t);
  await remote.account('fan').follow();
  await remote.news();
  const entry = await brought(SECRET, { isPrivate: true, title: SECRET });
  assert.deepEqual(
    view(entry).buttons.map(({ reaction }) => reaction),
    ['bookmark'],
  );
  const unmarked = view(entry).route.replace('&private=1', '');
  for (const reaction of ['like', 'repost']) assert.equal((await owner.post(unmarked, { do: reaction })).status, 403);
  await tap(entry, { do: 'bookmark' });
  assert.deepEqual([notes(), used(entry)], [[['bookmark', 'private']], ['bookmark']]);
  const opened = updateNote(site.context, 1, { properties: ({ properties }) => ({ ...properties, visibility: [] }) });
  await assert.rejects(opened, /for followers only/);
  await assertNotPublic(site);
  assert.deepEqual(remote.deliveries(), []);
  assert.ok(!remote.requests.some(({ path }) => path.includes(SECRET)));
});

test('it is answered to its author alone, and the exchange goes on', async (t) => {
  const { site, remote, bob, owner, brought, answer, view, notes } = await followingBob(t);
  await remote.account('fan').follow();
  await remote.news();
  const entry = await brought(SECRET, { isPrivate: true });
  assert.match(view(entry).answer.destination, /alone, as a direct message/);
  await Promise.all([1, 2].map(() => answer(entry, 'Me too', { visibility: 'public' })));
  const [{ path, object }, ...more] = await remote.news();
  assert.deepEqual([path, object.inReplyTo, more], ['/users/bob/inbox', entry.post.key, []]);
  assert.deepEqual([object.to, object.cc ?? [], notes()], [[bob.id], [], []]);
  assert.match(view(entry).turns[0].html, /Me too/);

  await bob.write({ content: 'Thanks', to: [site.actor], inReplyTo: object.id });
  assert.match(await owner.text('/admin/activity'), /Thanks/);
  assert.deepEqual(await turnsAt(owner, answerRoute(site, 'message')), [
    'You: Me too (delivered)',
    'BOB: Thanks (private)',
  ]);
});

for (const isLost of [false, true]) {
  test(`no open note can cite it, with the cache ${isLost ? 'lost' : 'present'}`, async (t) => {
    const { site, remote, owner, brought, notes } = await followingBob(t);
    await remote.account('fan').follow();
    const [{ post }, open] = [await brought(SECRET, { isPrivate: true }), await brought('open')];
    if (isLost) rmSync(site.context.config.readerDir, { recursive: true });
    for (const address of [post.url, post.key]) {
      const cite = { type: ['h-cite'], properties: { url: [address], content: [SECRET] } };
      for (const name of ['in-reply-to', 'like-of', 'repost-of', 'bookmark-of']) {
        await assert.rejects(site.publish({ [name]: address, visibility: 'unlisted' }), /for followers only/);
        await assert.rejects(site.publish({ [name]: cite }), /for followers only/);
      }
      await assert.rejects(site.publish(`Look\n\n${address}`), /for followers only/);
    }
    const route = `/admin?${new URLSearchParams({ 'in-reply-to': post.url })}`;
    const page = await (await submitEditor(owner, route, { content: 'Me too' })).text();
    assert.match(textOf(page, '#problem'), /for followers only/);
    assert.equal(formFields(page).content, 'Me too');
    assert.equal(page.includes('Answer privately instead'), !isLost);

    await site.publish({ 'in-reply-to': open.post.url, content: 'In the open' });
    assert.deepEqual(notes(), [['reply', 'public']]);
    await assertNotPublic(site);
    assert.ok(!JSON.stringify(await remote.news()).includes(SECRET));
  });
}

test('a server that withholds a post is believed, and one that is down holds the reply back', async (t) => {
  const { site, remote, notes } = await followingBob(t);
  const fans = await startRemote(t, site);
  await fans.account('fan').follow();
  await fans.news();
  const replyTo = (path) => site.publish({ 'in-reply-to': remote.url + path, content: 'Me too' });
  await assert.rejects(replyTo('/notes/withheld'), /for followers only, or gone/);
  remote.documents['/notes/later'] = 503;
  await replyTo('/notes/later');
  assert.deepEqual([notes().length, await fans.news()], [1, []]);
});

test('a response is removed when its server shows it to us only as a follower', async (t) => {
  const { site, remote, bob } = await followingBob(t);
  const inReplyTo = await site.objectId(await site.publish('Tea?'));
  const { object } = (await bob.write({ content: SECRET, inReplyTo })).activity;
  const responses = () => site.context.db.all('SELECT id FROM mentions').length;
  assert.equal(responses(), 1);
  remote.serve({ ...object, to: [`${bob.id}/followers`] });
  await fetchPost(site.context, { id: object.id }, AbortSignal.timeout(30_000));
  assert.equal(responses(), 0);
});
