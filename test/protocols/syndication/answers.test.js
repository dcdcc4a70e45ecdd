import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findNote } from '../../../dist/core/notes/store.js';
import { deleteNote, undeleteNote } from '../../../dist/core/notes/writing/publishing.js';
import { answerRoute, sendAnswer, threadAt, turnsAt } from '../../support/answers.js';
import { startBluesky } from '../../support/bluesky.js';
import { copying, copyingToMastodon } from '../../support/copies.js';
import { textOf } from '../../support/forms.js';
import { person } from '../../support/mastodon.js';
import { signIn } from '../../support/owner.js';
import { jobsOf } from '../../support/peer.js';
import { importNote, startSite } from '../../support/site.js';

test('answers from a Mastodon account', async (t) => {
  const { site, mastodon, owner, publish, copied, read, change, latest, posts } = await copyingToMastodon(t);
  const bob = person('bob', { url: `${mastodon.url}/@bob`, uri: `${mastodon.url}/users/bob` });
  const reply = (status, parent) => mastodon.add({ status, in_reply_to_id: parent.id }, bob);
  const answer = async (words) => {
    await sendAnswer(owner, answerRoute(site), words);
    return { job: await copied(), note: latest(), post: posts(words)[0] };
  };
  const note = await publish('Tea?');
  await copied();
  const [root] = posts('Tea?');
  let second;

  await t.test('five turns stay in one thread on both sides', async () => {
    const theirs = reply('Which?', root);
    await read(note);
    assert.match(textOf(await owner.text(answerRoute(site)), '.answer-form .hint'), /from @ada@\S+ on Mastodon/);
    const first = await answer('Green');
    const { status, in_reply_to_id, visibility } = first.post.sent;
    assert.deepEqual([status, in_reply_to_id, visibility], ['@bob@far.example Green', theirs.id, 'public']);
    const next = reply('Hot?', first.post);
    await read(note);
    await read(first.note);
    second = await answer('Warm');
    assert.equal(second.post.in_reply_to_id, next.id);
    assert.deepEqual(await turnsAt(owner, answerRoute(site)), [
      'You: Tea?',
      'bob: Which?',
      'You: Green (unlisted)',
      'bob: Hot?',
      'You: Warm (unlisted)',
    ]);
    assert.deepEqual(await threadAt(site.context.urls.note(note.slug)), ['Which?', 'Green', 'Hot?', 'Warm']);
    assert.deepEqual([mastodon.own().length, jobsOf(site, 'send-webmention')], [3, []]);
  });

  await t.test('the post follows its note, but is not made again once it is deleted there', async () => {
    await change(second.note, { content: ['Warmish'] });
    await copied();
    assert.equal(second.post.sent.status, '@bob@far.example Warmish');
    await deleteNote(site.context, second.note.id);
    await copied();
    assert.deepEqual(posts('Warmish'), []);
    await undeleteNote(site.context, second.note.id);
    await copied();
    assert.equal(mastodon.statuses.delete(posts('Warmish')[0].id), true);
    await read(second.note);
    await change(second.note, { content: ['Warmer'] });
    await copied();
    assert.deepEqual(posts('Warm'), []);
  });

  await t.test('a like in Activity comes from the account too, and approves nothing', async () => {
    const theirs = reply('Lemon?', root);
    await read(note);
    const newest = () => site.context.db.get('SELECT id, status FROM mentions ORDER BY id DESC');
    for (const [button, action] of Object.entries({ like: 'favourite', unlike: 'unfavourite' })) {
      await owner.post(`/admin/mentions/${newest().id}/${button}`);
      await copied();
      assert.equal(mastodon.sent(new RegExp(`^POST .*/${theirs.id}/${action}$`)).length, 1);
    }
    assert.deepEqual([newest().status, jobsOf(site, 'send-webmention')], ['pending', []]);
  });

  await t.test('an app that also names the account makes one post', async () => {
    const theirs = reply('Milk?', root);
    await read(note);
    await publish('Never', { 'in-reply-to': theirs.url });
    await copied();
    assert.deepEqual(
      posts('Never').map((post) => post.in_reply_to_id),
      [theirs.id],
    );
  });

  await t.test('an imported answer is not posted again, even when it comes back from the trash', async () => {
    const properties = { content: ['Long ago'], 'in-reply-to': [reply('Lemon?', root).url] };
    await read(note);
    const { id } = await importNote(site.context, { properties }, { key: 'long-ago' });
    await deleteNote(site.context, id);
    await undeleteNote(site.context, id);
    await copied();
    assert.deepEqual(posts('Long ago'), []);
  });

  await t.test('nothing is posted outside the thread when their post has gone', async () => {
    const theirs = reply('Sugar?', root);
    await read(note);
    mastodon.statuses.delete(theirs.id);
    const { job, post } = await answer('Too late');
    assert.deepEqual(
      [job.state, job.result, post],
      ['failed', 'The post that the note answers is no longer there.', undefined],
    );
  });
});

test('answers from a Bluesky account', async (t) => {
  const [site, bluesky] = [await startSite(t), await startBluesky(t)];
  const { db } = site.context;
  const { copied, read } = copying(site);
  const owner = await signIn(site);
  await owner.post('/admin/accounts/bluesky', { handle: 'ada.test', password: bluesky.password, service: bluesky.url });
  const note = await site.publish({ content: 'Tea?', 'mp-syndicate-to': bluesky.uid });
  await copied();
  const root = { uri: [...bluesky.records.keys()][0], cid: 'cid' };
  const author = { did: 'did:plc:bobbobbobbobbobbobbobbob', handle: 'bob.test' };
  function reply(key, text) {
    const [uri, record] = [`at://${author.did}/app.bsky.feed.post/${key}`, { text, reply: { root } }];
    bluesky.records.set(uri, record);
    return { post: { uri, cid: 'cid', author, record }, replies: [] };
  }
  async function answer(words, theirs) {
    await sendAnswer(owner, answerRoute(site), words);
    assert.equal((await copied()).result, 'Posted.');
    const [uri, record] = [...bluesky.records].find(([, { text }]) => text === words);
    assert.deepEqual(record.reply, { root, parent: { uri: theirs.post.uri, cid: 'cid' } });
    theirs.replies.push({ post: { uri, author: { did: 'ours' }, record }, replies: [] });
    return findNote(db, db.get('SELECT max(id) AS id FROM notes').id);
  }

  const [which, hot] = [reply('3kwhich222222', 'Which?'), reply('3khot22222222', 'Hot?')];
  bluesky.replies.push(which);
  await read(note);
  const first = await answer('Green', which);
  which.replies[0].replies.push(hot);
  await read(note);
  await read(first);
  await answer('Warm', hot);
  assert.deepEqual(await turnsAt(owner, answerRoute(site)), [
    'You: Tea?',
    'bob.test: Which?',
    'You: Green (unlisted)',
    'bob.test: Hot?',
    'You: Warm (unlisted)',
  ]);
  assert.deepEqual(await threadAt(site.context.urls.note(note.slug)), ['Which?', 'Green', 'Hot?', 'Warm']);
  assert.deepEqual(jobsOf(site, 'send-webmention'), []);
});
