import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'cheerio';
import { exportedResponse, restoreResponse } from '../../../dist/core/responses/exported.js';
import { MAX_REACTIONS } from '../../../dist/core/responses/from-accounts.js';
import { approveResponses } from '../../../dist/core/responses/moderation.js';
import { approvedResponses, listResponses } from '../../../dist/core/responses/store.js';
import { actorDocument, startFederatedSite, startRemote } from '../../support/fediverse.js';
import { signIn } from '../../support/owner.js';

test('what each server has in its own way', async (t) => {
  const site = await startFederatedSite(t);
  const { db } = site.context;
  const [remote, owner] = [await startRemote(t, site), await signIn(site)];
  const emoji = (name) => ({
    id: `${remote.url}/emojis/${name}`,
    type: 'Emoji',
    name: `:${name}:`,
    icon: { type: 'Image', mediaType: 'image/png', url: `${remote.url}/files/${name}` },
  });
  remote.serve({ ...actorDocument(remote.url, 'mika'), name: 'Mika :blobcat:', tag: [emoji('blobcat')] });
  const mika = remote.account('mika');
  let [note, ours] = [];
  t.beforeEach(async () => {
    note = await site.publish('Tea');
    ours = await site.objectId(note);
  });
  const textsOf = ($, selector) =>
    $(selector)
      .toArray()
      .map((element) => $(element).text().replaceAll(remote.host, '').replace(/\s+/g, ' ').trim());
  async function shown(selector) {
    await approveResponses(db, listResponses(db, 'pending', 100));
    return textsOf(load(await site.text(`/notes/${note.slug}`)), selector);
  }
  /** As Misskey sends it. */
  const react = (account, content, tag) =>
    account.send({ type: 'Like', object: ours, content, _misskey_reaction: content, tag });

  await t.test("the codes of a server's own emoji are left out, and other colons stay", async () => {
    remote.serve({ ...actorDocument(remote.url, 'only'), name: ':a+b:', tag: emoji('a+b') });
    await mika.write({
      inReplyTo: ours,
      summary: ':blobcat:',
      content: '<p>At 10:30:\u200B:blobcat:\u200B, :unlisted: <a href="https://x.example/:blobcat:">here</a></p>',
      tag: [emoji('blobcat')],
    });
    await remote.account('only').write({ inReplyTo: ours, content: 'Hi' });
    assert.deepEqual(await shown('.response :is(.p-author, summary, .e-content)'), [
      ...['Mika', 'Sensitive content', 'At 10:30:, :unlisted: here'],
      ...['only', 'Hi'],
    ]);
    assert.deepEqual(await shown('.response a[href="https://x.example/:blobcat:"]'), ['here']);
  });

  await t.test('a reaction shows as itself, and undoing one leaves another', async () => {
    const akko = remote.account('akko');
    await react(mika, '👎');
    assert.match(await owner.text('/admin/mentions'), /reacted 👎/);
    await react(remote.account('heart'), '❤');
    await react(remote.account('custom'), ':angry:', [emoji('angry')]);
    await remote.account('wordy').send({ type: 'Like', object: ours, content: 'Wordy likes your post' });
    await akko.send({ type: 'Like', object: ours });
    const first = await akko.send({ type: 'EmojiReact', object: ours, content: '🎉' });
    await akko.send({ type: 'EmojiReact', object: ours, content: '👩🏽‍🚀' });
    await akko.undo(first);
    assert.deepEqual(await shown('.reactions'), ['3 likes HEART WORDY AKKO', '3 reactions 👎 Mika CUSTOM 👩🏽‍🚀 AKKO']);
    for (const content of '🍏🍎🍐🍊🍋🍌🍉🍇🍓') await akko.send({ type: 'EmojiReact', object: ours, content });
    assert.equal((await shown('.u-reaction:contains(AKKO)')).length, MAX_REACTIONS);
  });

  await t.test('a quote says so, without the line that stands in for it', async () => {
    const link = `<a href="${ours}">${ours}</a>`;
    const page = `<a href="${site.url}/notes/${note.slug}" rel="nofollow"><span class="invisible">http://</span>tea</a>`;
    const quotes = [
      { _misskey_quote: ours, content: `<p>Misskey<br><br><span class="quote-inline">RE: ${link}</span></p>` },
      { quoteUrl: ours, content: `<p><span>Older<br><br>RE: </span>${link}</p>` },
      { quote: ours, content: `<p class="quote-inline">RE: ${page}</p><p>Mastodon</p>` },
      { quoteUri: ours, content: `<p>Fedibird<span class="quote-inline"><br/>QT: ${page}</span></p>` },
      {
        inReplyTo: ours,
        content: '<p>See<span class="quote-inline"> RE: <a href="https://x.example/">x</a></span></p>',
      },
    ];
    for (const quote of quotes) await mika.write(quote);
    assert.deepEqual(await shown('.response .e-content'), ['Misskey', 'Older', 'Mastodon', 'Fedibird', 'See RE: x']);
    assert.deepEqual(await shown('.response header div > span'), [...Array(4).fill('quoted this'), 'replied']);
  });

  await t.test('reactions and quotes survive an export', async () => {
    await react(mika, '👎');
    await mika.write({ quoteUrl: ours, content: '<p>So <em>true</em></p>' });
    await shown('main');
    const [responses, copy] = [approvedResponses(db, note.id), await site.publish('Copy')];
    await db.write(() => responses.map((each) => restoreResponse(db, copy.id, exportedResponse(each))));
    assert.deepEqual([responses.length, approvedResponses(db, copy.id)], [2, responses]);
  });

  await t.test('a poll keeps its options, and its approval as votes come in', async () => {
    const options = (totalItems) =>
      ['Green', '<Black>'].map((name) => ({ type: 'Note', name, replies: { type: 'Collection', totalItems } }));
    const { activity } = await mika.write({ type: 'Question', inReplyTo: ours, content: 'Which?', oneOf: options(0) });
    await mika.write({ type: 'Question', inReplyTo: ours, content: 'Or both?', anyOf: options(0) });
    assert.deepEqual(await shown('.response li'), ['Green', '<Black>', 'Green', '<Black>']);
    await mika.send({ type: 'Update', object: { ...activity.object, oneOf: options(3) } });
    assert.equal(approvedResponses(db, note.id).length, 2);
  });

  await t.test('a report is for the owner alone, and names its notes', async () => {
    const moderators = remote.account('instance');
    const second = await site.publish('Coffee');
    const object = [site.actor, ours, await site.objectId(second)];
    await moderators.send({ type: 'Flag', object, content: 'Too much <b>tea</b>\nand coffee' });
    await moderators.send({ type: 'Flag', object: site.actor, content: '' });
    await moderators.send({ type: 'Flag', object: mika.id, content: 'Not about this site' });
    assert.match(await owner.text('/admin/fediverse'), /Read the 2 reports/);
    const [bare, full, ...more] = textsOf(load(await owner.text('/admin/mentions?status=private')), 'article');
    assert.match(bare, /reported this site/);
    assert.match(full, /reported this site.*about Tea.*Too much <b>tea<\/b>.*\/notes\/coffee/);
    assert.deepEqual([more, await shown('.response')], [[], []]);
  });
});
