import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findNoteBySlug } from '../../../dist/core/notes/store.js';
import { commentUrl, newCommentId } from '../../../dist/core/responses/comment-address.js';
import { exportToFolder } from '../../../dist/operations/transfer/export/folder.js';
import { importPath } from '../../../dist/operations/transfer/pipeline/import.js';
import { tempFolder } from '../../support/folders.js';
import { startSite } from '../../support/site.js';
import { conversing } from '../../support/threads.js';
import { importFiles } from './archives.js';
import { wxr, wxrItem } from './samples.js';

async function moved(t, { context }) {
  const [folder, site] = [tempFolder(t), await startSite(t)];
  exportToFolder(context, folder);
  assert.deepEqual((await importPath(site.context, folder)).failures, []);
  return site;
}

test('a thread with comments and answers comes back from an export, at another address', async (t) => {
  const site = await startSite(t);
  const { say, answer, thread } = conversing(site);
  const note = await site.publish('Hello');
  function comment(under, words, inReplyTo) {
    const remoteId = newCommentId();
    const url = commentUrl(site.context.urls, under, remoteId);
    return say(under, 'Cy', words, { via: 'comment', account: '', remoteId, url, inReplyTo });
  }
  const reply = await say(note, 'bo', 'Reply');
  await say(note, 'di', 'Nested', { to: reply });
  const typed = await comment(note, 'Typed');
  await comment(note, 'Typed below', typed.url);
  await answer(await comment(await answer(typed, 'Answer'), 'Back'), 'Again');
  await say(note, 'eve', 'Waiting', { status: 'pending' });
  const expected = ['Reply', '-Nested', 'Typed', '-Typed below', '-*Answer', '--Back', '--*Again'];
  assert.deepEqual(await thread(note), expected);
  assert.deepEqual(await conversing(await moved(t, site)).thread(note), expected);
});

test("WordPress's comments keep their nesting, and its author's are marked", async (t) => {
  const site = await startSite(t);
  const { db } = site.context;
  const comment = (id, parent, content, { approved = 1, user_id = 0 } = {}) => {
    const date_gmt = `2024-03-06 08:00:0${id}`;
    const fields = Object.entries({ id, parent, content, approved, user_id, date_gmt, author: 'Someone' });
    return `<wp:comment>${fields.map(([name, value]) => `<wp:comment_${name}>${value}</wp:comment_${name}>`).join('')}</wp:comment>`;
  };
  const user = (id, login) =>
    `<wp:author><wp:author_id>${id}</wp:author_id><wp:author_login><![CDATA[${login}]]></wp:author_login></wp:author>`;
  const comments = [
    comment(4, 3, 'Member', { user_id: 8 }),
    comment(1, 0, 'First'),
    comment(2, 0, 'Spam', { approved: 'spam' }),
    comment(3, 1, 'Thanks', { user_id: 7 }),
    comment(5, 2, 'Orphan'),
  ];
  const item = wxrItem(1, 'Tea', 'Text', {}, `<dc:creator>ada</dc:creator>${comments.join('')}`);
  const files = { 'blog.xml': wxr([user(7, 'ada'), user(8, 'bo'), item]) };
  const expected = ['First', '-*Thanks', '--Member', 'Orphan'];
  const threadOn = (where) => conversing(where).thread(findNoteBySlug(db, 'tea'));
  await importFiles(t, site, files);
  assert.deepEqual(await threadOn(site), expected);
  assert.deepEqual(await threadOn(await moved(t, site)), expected);

  const hosted = await startSite(t);
  const named = item.replace('Someone', 'Bo');
  const author =
    '<wp:author><wp:author_login>ada</wp:author_login><wp:author_display_name>Someone</wp:author_display_name>';
  await importFiles(t, hosted, { 'blog.xml': wxr([`${author}</wp:author>`, named]) });
  assert.deepEqual(await threadOn(hosted), expected, 'WordPress.com gives its users no id');

  // As 1.1.0 stored them.
  await db.write(() => db.run("UPDATE mentions SET in_reply_to = '', is_own = 0"));
  await importFiles(t, site, files);
  assert.equal(db.get("SELECT count(*) AS count FROM mentions WHERE in_reply_to <> '' OR is_own").count, 2);
  assert.deepEqual(await threadOn(site), expected);
});
