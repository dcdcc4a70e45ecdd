import assert from 'node:assert/strict';
import { test } from 'node:test';
import { openSite } from '../../support/site.js';
import { importFiles } from './archives.js';
import { ACTOR, outbox, PHOTO, PUBLIC, toot } from './samples.js';

const FOLLOWERS = `${ACTOR}/followers`;
const importToots = async (t, items, files) =>
  importFiles(t, await openSite(t), { 'outbox.json': outbox(items), ...files });

test('nothing becomes more public than it was', async (t) => {
  const boost = (id, to, object) => ({ type: 'Announce', id, published: '2024-03-05T08:09:10Z', to, object });
  const { summary, note, notes } = await importToots(t, [
    toot(1, 'Open'),
    toot(2, 'Quiet', { to: [FOLLOWERS], cc: [PUBLIC] }),
    toot(3, 'Friends', { to: [FOLLOWERS], cc: [] }),
    toot(4, 'Direct', { to: ['https://n.example/users/bob'], cc: [] }),
    toot(5, 'Direct', { to: [], cc: [] }),
    toot(6, 'Direct', { to: ['https://n.example/users/followers'], cc: [] }),
    toot(7, 'Answer', { inReplyTo: 'https://n.example/users/bob/statuses/1' }),
    toot(8, 'Whisper', { inReplyTo: 'https://n.example/users/bob/statuses/1', to: [FOLLOWERS], cc: [] }),
    toot(9, 'Local', { localOnly: true }),
    toot(10, 'Akkoma', { to: ['https://m.example/#Public'], cc: [FOLLOWERS] }),
    toot(11, 'Homely', { to: [], cc: ['https://m.example/#Public'] }),
    toot(12, 'Hushed', { to: [FOLLOWERS], cc: [PUBLIC], localOnly: true }),
    boost('b1', [PUBLIC], 'https://n.example/open'),
    boost('b2', [FOLLOWERS], { id: 'https://m.example/hidden', content: 'Direct' }),
  ]);
  const states = { Open: 'public', Quiet: 'unlisted', Friends: 'private', Answer: 'unlisted', Whisper: 'private' };
  for (const [text, state] of Object.entries({
    ...states,
    Local: 'private',
    Akkoma: 'private',
    Homely: 'private',
    Hushed: 'private',
    '/open': 'unlisted',
    '/hidden': 'private',
  })) {
    assert.equal(note(text).state, state, text);
  }
  assert.deepEqual(summary.skippedAs, { directMessage: 3 });
  assert.doesNotMatch(JSON.stringify(notes), /Direct/);
});

test("a thread links up, but not so as to give away a private note's slug", async (t) => {
  const { note } = await importToots(t, [
    toot(2, 'Then', { inReplyTo: `${ACTOR}/statuses/1` }),
    toot(1, 'First'),
    toot(3, 'My secret', { to: [FOLLOWERS], cc: [] }),
    toot(4, 'Openly', { inReplyTo: `${ACTOR}/statuses/3` }),
  ]);
  assert.match(note('Then').properties['in-reply-to'][0], /\/notes\/first$/);
  assert.equal(note('Then').state, 'public');
  assert.deepEqual(note('Openly').properties['in-reply-to'], [`${ACTOR}/statuses/3`]);
});

test('content is text to edit, with its warning, tags, links, poll and alt text', async (t) => {
  const content =
    '<p>2 * 3 &lt;b&gt; isn&#39;t <a href="https://m.example/tags/tea" class="mention hashtag">#<span>Tea</span></a><br />' +
    '<span class="h-card"><a href="https://n.example/@bob" class="mention">@<span>bob</span></a></span></p><p>' +
    '<a href="https://a.example/long"><span class="invisible">https://</span><span class="ellipsis">a.example/l</span>' +
    '<span class="invisible">ong</span></a></p>';
  const attachment = [
    { mediaType: 'image/jpeg', url: '/bucket/media_attachments/files/1/original/c.jpg', name: 'A cup' },
    { type: 'Link', href: 'https://a.example/long' },
  ];
  const oneOf = [{ name: 'Green', replies: { totalItems: 2 } }];
  const { notes } = await importToots(
    t,
    [toot(1, content, { summary: 'Drinks', attachment, oneOf }), toot(2, '<p><strong>Fork</strong></p>')],
    { 'srv/live/public/system/media_attachments/files/1/original/c.jpg': PHOTO },
  );
  const [{ properties, tags, html }, forked] = notes;
  assert.deepEqual(properties.content, [
    "2 \\* 3 \\<b> isn't #Tea\n[@bob](https://n.example/@bob)\n\nhttps://a.example/long\n\n- Green (2 votes)",
  ]);
  assert.deepEqual([properties['content-warning'], properties.name, tags], [['Drinks'], undefined, ['Tea']]);
  assert.equal(properties.photo.length, 1);
  assert.match(html, /\/media\/\w{32}\.jpg" alt="A cup"/);
  assert.match(forked.html, /<strong>Fork<\/strong>/);
});
