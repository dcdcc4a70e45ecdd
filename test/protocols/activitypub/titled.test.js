import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'cheerio';
import { deleteNote, updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { findPost, storePost } from '../../../dist/protocols/activitypub/stored/posts.js';
import { startFederatedSite, startRemote } from '../../support/fediverse.js';

const SENTENCE = 'The kettle sang and the cups were warm.';
const prose = (sentences) => Array(sentences).fill(SENTENCE).join(' ');

test('titled and long notes', async (t) => {
  const site = await startFederatedSite(t);
  const { context } = site;
  const remote = await startRemote(t, site);
  await remote.account('bob').follow();
  await remote.news();
  /** What is sent, with its paragraphs as text. The link to the note is `LINK`. */
  async function sent(properties) {
    const note = await site.publish(properties);
    const [{ object }] = await remote.news();
    const $ = load(object.content);
    $(`a[href="${object.url}"]`).text('LINK');
    const paragraphs = $('body > *')
      .toArray()
      .map((each) => $(each).text());
    return { note, object, paragraphs };
  }

  await t.test('a long one goes as its title, its first lines and the link', async () => {
    const rows = [
      [`${prose(6)}\n\n${prose(20)}`, [prose(6)]],
      [`Short.\n\n${prose(20)}`, ['Short.', `${prose(9)} The kettle sang and the cups were…`]],
      [`${'a '.repeat(197)}1234567890 ${prose(5)}`, [`${'a '.repeat(196)}a…`]],
      [`${'a '.repeat(197)}#darjeeling ${prose(5)}`, [`${'a '.repeat(197)}…`]],
      [`${'茶'.repeat(397)}👩‍👩‍👧${'茶'.repeat(200)}`, [`${'茶'.repeat(397)}…`]],
      [
        `Who? <details><summary>Spoiler</summary>Bob</details>\n\n${prose(7)}\n\n${prose(9)}`,
        ['Who?', 'Spoiler […]', prose(7)],
      ],
    ];
    for (const [content, opening] of rows) {
      const { object, paragraphs } = await sent({ name: 'On tea', content });
      assert.deepEqual(paragraphs, ['On tea', ...opening, 'LINK']);
      assert.deepEqual([object.type, object.name, object.summary], ['Note', undefined, undefined]);
    }
  });

  await t.test('words that are cut stay struck, and behind their warning', async () => {
    const { object } = await sent({ name: 'On tea', content: `~~${prose(20)}~~`, 'content-warning': 'Tea' });
    assert.match(object.content, /<p><del>The kettle[^<]*<\/del>…<\/p>/);
    assert.deepEqual([object.summary, object.sensitive], ['Tea', true]);
  });

  await t.test('an article takes its first picture along, and a photo post all', async () => {
    const urls = [`${remote.url}/1.jpg`, `${remote.url}/2.jpg`];
    const filesOf = async (more) => (await sent({ name: 'Cups', ...more })).object.attachment.map(({ url }) => url);
    assert.deepEqual(await filesOf({ content: urls.map((url) => `![](${url})\n\n${prose(9)}`).join('\n\n') }), [
      urls[0],
    ]);
    assert.deepEqual(await filesOf({ content: prose(20), photo: urls }), urls);
  });

  await t.test('a reply and a note with no title go whole, with the link first if Misskey would cut them', async () => {
    const { note, paragraphs } = await sent({ content: prose(20) });
    assert.deepEqual(paragraphs, [prose(20)]);
    const reply = await sent({ name: 'Also', content: prose(20), 'in-reply-to': context.urls.note(note.slug) });
    assert.deepEqual(reply.paragraphs, ['Also', prose(20)]);
    assert.deepEqual((await sent({ content: prose(210) })).paragraphs, ['LINK', prose(210)]);
  });

  await t.test('what was sent as an Article is edited and deleted under its id', async () => {
    const { note, object } = await sent({ name: 'Old', content: 'Words' });
    const post = findPost(context.db, object.id.split('/').at(-1));
    const document = { ...post.document, type: 'Article', name: 'Old', summary: 'Words', content: '<p>Words</p>' };
    await context.db.write(() => storePost(context.db, { ...post, document }));
    await updateNote(context, note.id, { properties: ({ properties }) => ({ ...properties, content: ['Mended'] }) });
    const [update, ...more] = await remote.news();
    assert.deepEqual(
      [update.type, update.object.id, update.object.type, update.object.summary, more],
      ['Update', object.id, 'Note', undefined, []],
    );
    await deleteNote(context, note.id);
    assert.deepEqual(
      (await remote.news()).map(({ type, object }) => [type, object.id]),
      [['Delete', object.id]],
    );
  });
});
