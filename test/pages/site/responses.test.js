import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'cheerio';
import { mf2 } from 'microformats-parser';
import { InvalidInput } from '../../../dist/base/errors.js';
import { deleteNote, purgeNote, updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { exportedResponse, MAX_RESTORED_LENGTH, restoreResponse } from '../../../dist/core/responses/exported.js';
import { approvedResponses, countResponses, insertResponse } from '../../../dist/core/responses/store.js';
import { MAX_FACES_IN_ROW } from '../../../dist/pages/site/responses.js';
import { jobsOf } from '../../support/peer.js';
import { startSite } from '../../support/site.js';

function sample(path, changes = {}) {
  const url = `https://www.ada.example/${path}`;
  return {
    source: url,
    target: 'https://blog.example/notes/hello',
    url,
    type: 'reply',
    rsvp: null,
    authorName: 'Ada',
    authorUrl: 'https://ada.example/',
    title: '',
    html: '<p>Marmalade</p>',
    publishedAt: 1_700_000_000_000,
    receivedAt: 1_800_000_000_000,
    ...{ via: 'webmention', account: '', handle: '', remoteId: '', warning: '', aliases: [] },
    ...{ reaction: '', isQuote: false, inReplyTo: '', isOwn: false },
    ...changes,
  };
}

test('a note and its responses', async (t) => {
  const site = await startSite(t);
  const { context } = site;
  const { db, urls } = context;
  const restoreData = (note, ...all) => db.write(() => all.map((data) => restoreResponse(db, note.id, data)));
  const restore = (note, ...mentions) => restoreData(note, ...mentions.map(exportedResponse));
  const page = (note) => site.text(`/notes/${encodeURIComponent(note.slug)}`);
  const parsed = async (note) => mf2(await page(note), { baseUrl: site.url }).items[0].properties;

  await t.test('approved ones are h-cites in its h-entry, with the host, and show nowhere else', async () => {
    const note = await site.publish('Hello');
    assert.doesNotMatch(await page(note), /Responses/);
    await db.write(() => {
      for (const status of ['pending', 'rejected'])
        insertResponse(db, note.id, sample(status, { html: status }), status);
    });
    await restore(
      note,
      sample('going', { type: 'rsvp', rsvp: 'yes', html: '', publishedAt: null }),
      sample('reply'),
      ...['like', 'repost', 'bookmark', 'mention'].map((type) => sample(type, { type })),
    );
    const entry = await parsed(note);
    const [reply, rsvp] = entry.comment;
    assert.deepEqual(reply.type, ['h-cite']);
    assert.deepEqual(reply.properties.url, ['https://www.ada.example/reply']);
    assert.deepEqual(reply.properties.published, ['2023-11-14T22:13:20.000Z']);
    assert.equal(reply.properties.content[0].html, '<p>Marmalade</p>');
    assert.deepEqual(rsvp.properties.rsvp, ['yes']);
    for (const type of ['comment', 'like', 'repost', 'bookmark', 'mention']) {
      assert.deepEqual(entry[type][0].properties.author[0].properties, {
        name: ['Ada'],
        url: ['https://ada.example/'],
      });
    }
    assert.deepEqual([entry.name, entry.url, entry.author.length], [['Hello'], [urls.note('hello')], 1]);

    const html = await page(note);
    assert.equal(html.match(/class="host">ada\.example</g).length, 6);
    assert.doesNotMatch(html, /pending|rejected/);
    for (const route of ['/', '/feed.xml', '/feed.atom', '/feed.json', '/search?q=marmalade']) {
      assert.doesNotMatch(await site.text(route), /Marmalade|ada\.example/);
    }
    await deleteNote(context, note.id);
    assert.doesNotMatch(await page(note), /Marmalade/);
    await purgeNote(context, note.id);
    assert.equal(countResponses(db, 'approved'), 0);
  });

  await t.test('script-like text stays text, and nothing loads from the sender', async () => {
    const note = await site.publish('Target');
    const text = `"'><img src=x onerror=alert(1)>`;
    const fields = { authorName: text, title: text, html: `${text}<video src=x></video></div></article>` };
    await restore(
      note,
      sample(`1?${text}`, { ...fields, authorUrl: 'javascript:alert(1)' }),
      sample(`2?${text}`, { ...fields, type: 'like', authorUrl: `https://ada.example/${text}` }),
    );
    const $ = load(await page(note));
    assert.equal($('.mentions :is([src], [onerror], [style], [href^=javascript])').length, 0);
    assert.equal($('.mentions a:not([rel~=nofollow])').length, 0);
    assert.deepEqual([$('.response .p-author').text(), $('.response > .p-name').text()], [text, text]);
    assert.equal($('.reactions .p-name').text(), text);
  });

  await t.test('the newest likes show, and all are counted', async () => {
    const note = await site.publish('Popular');
    const likes = Array.from({ length: MAX_FACES_IN_ROW + 2 }, (_, n) => sample(n, { type: 'like', receivedAt: n }));
    await restore(note, sample('reply', { receivedAt: 0 }), ...likes);
    const { like, comment } = await parsed(note);
    assert.deepEqual([like.length, like[0].value, comment.length], [MAX_FACES_IN_ROW, likes[2].url, 1]);
    assert.match(await page(note), />52 likes</);
  });

  await t.test("a reply to one's own note is a thread, for as long as it is public", async () => {
    const parent = await site.publish('Parent', { slug: 'お茶' });
    const inReply = (content, more) => site.publish({ content, 'in-reply-to': urls.note(parent.slug), ...more });
    const shown = async (note) => (await parsed(note)).comment?.map(({ value }) => value);
    await inReply('Quiet', { visibility: 'unlisted' });
    await inReply('Unfinished', { 'post-status': 'draft' });
    await site.publish(`Only a link to ${urls.note(parent.slug)}`);
    const reply = await inReply('More');
    assert.deepEqual(await shown(parent), [urls.note('more')]);

    const renamed = await updateNote(context, parent.id, { properties: ({ properties }) => properties, slug: 'tea' });
    assert.deepEqual(await shown(renamed), [urls.note('more')]);
    await updateNote(context, reply.id, { properties: () => ({ content: ['More'] }) });
    assert.equal(await shown(renamed), undefined);
    await deleteNote(context, (await inReply('Regret')).id);
    assert.equal(await shown(renamed), undefined);
    assert.deepEqual(jobsOf(site), []);
  });

  await t.test('mentions go out and come back as they were, once', async () => {
    const note = await site.publish('Moved');
    const link = '<a href="https://a.example/?a&amp;b" rel="nofollow ugc noreferrer">1 &lt; 2</a>';
    const mentions = [sample('1', { html: link, title: 'Tea' }), sample('2', { type: 'like', html: '' })];
    assert.deepEqual(await restore(note, ...mentions, mentions[0]), [true, true, false]);
    assert.deepEqual(approvedResponses(db, note.id), mentions);

    const faults = [
      { url: 'javascript:alert(1)' },
      { source: undefined },
      { type: 'poke' },
      { type: 'rsvp' },
      { html: ['a'] },
      { html: 'x'.repeat(MAX_RESTORED_LENGTH + 1) },
      { received: '2024' },
      { published: 9e15 },
    ];
    for (const data of [null, [], 'text', ...faults.map((fault) => ({ ...exportedResponse(sample('3')), ...fault }))]) {
      await assert.rejects(restoreData(note, data), InvalidInput);
    }
  });
});
