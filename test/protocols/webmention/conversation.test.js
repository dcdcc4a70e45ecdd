import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'cheerio';
import { created, entryAt, startMicropub } from '../../support/micropub.js';
import { signIn } from '../../support/owner.js';
import { pressButton } from '../../support/peer.js';
import { startProgram } from '../../support/program.js';
import { waitFor } from '../../support/wait.js';

/** A real server with its own data, an app that posts to it, and its owner in the admin. */
async function startBlog(t, settings) {
  const { site, app } = await startMicropub(t, settings, startProgram);
  const owner = await signIn(site);
  return { site, app, owner, open: async (route) => load(await owner.text(route)) };
}

async function approveNext({ site, owner, open }) {
  const page = await waitFor(async () => {
    const $ = await open('/admin/mentions');
    return $('.mention').length > 0 && $;
  });
  assert.equal((await pressButton(site, owner, page, 'Approve')).status, 303);
}

async function repliesTo(url) {
  const { comment = [] } = await entryAt(url);
  return comment.map(({ properties }) => `${properties.url[0]} ${properties.content[0].value}`);
}

const untilReplies = (url, expected) =>
  waitFor(async () => String(await repliesTo(url)) === String(expected), expected);

test('two servers hold a conversation', async (t) => {
  const [ada, bob] = await Promise.all([startBlog(t, { WORKERS: '2' }), startBlog(t)]);
  const question = created(await ada.app.form({ content: 'Tea or coffee?' }));
  let answer;

  await t.test('a reply waits, is approved and shows', async () => {
    answer = created(await bob.app.form({ content: 'Tea.', 'in-reply-to': question }));
    await waitFor(async () => (await ada.open('/admin/mentions'))('.mention').length > 0);
    assert.deepEqual(await repliesTo(question), []);
    await approveNext(ada);
    assert.deepEqual(await repliesTo(question), [`${answer} Tea.`]);
    const [{ properties }] = (await entryAt(question)).comment;
    assert.deepEqual(properties.author[0].properties.url, [`${bob.site.url}/`]);
    assert.equal(properties.name, undefined);
  });

  await t.test('a like goes the other way', async () => {
    created(await ada.app.form({ 'like-of': answer }));
    await approveNext(bob);
    assert.equal((await entryAt(answer)).like.length, 1);
  });

  await t.test('an edit updates the reply', async () => {
    await bob.app.update(answer, { replace: { content: ['Green tea.'] } });
    await untilReplies(question, [`${answer} Green tea.`]);
  });

  await t.test('a delete removes it', async () => {
    await bob.app.form({ action: 'delete', url: answer });
    await untilReplies(question, []);
  });

  await t.test('killing the sender before delivery loses nothing', async () => {
    // Frozen, the receiver can get nothing, so the sender dies with the job claimed and not delivered.
    process.kill(-ada.site.child.pid, 'SIGSTOP');
    const late = created(await bob.app.form({ content: 'Coffee after all.', 'in-reply-to': question }));
    await waitFor(async () => (await bob.open('/admin/jobs'))('.badge').text().includes('running'));
    await bob.site.kill();
    process.kill(-ada.site.child.pid, 'SIGCONT');
    assert.equal((await ada.open('/admin/mentions'))('.mention').length, 0);

    await startProgram(t, bob.site.env);
    await approveNext(ada);
    assert.deepEqual(await repliesTo(question), [`${late} Coffee after all.`]);
  });
});
