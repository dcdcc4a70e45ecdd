import assert from 'node:assert/strict';
import test from 'node:test';
import { expandLinks } from '../../../dist/core/notes/links.js';
import { findNoteBySlug } from '../../../dist/core/notes/store.js';
import { ownReplies } from '../../../dist/core/notes/threads.js';
import { updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { rebuildNote } from '../../../dist/core/notes/writing/rebuild.js';
import { exportToFolder } from '../../../dist/operations/transfer/export/folder.js';
import { importPath } from '../../../dist/operations/transfer/pipeline/import.js';
import { tempFolder } from '../../support/folders.js';
import { jobsOf } from '../../support/peer.js';
import { openSite } from '../../support/site.js';

const OTHER = 'https://other.example/notes/tea';

function assertThreaded({ context: { db, urls } }) {
  const [reply] = ownReplies(db, findNoteBySlug(db, 'tea').id, 9);
  const links = expandLinks(reply.html, urls).match(/(?<=href=")[^"]+/g);
  assert.deepEqual(links, [urls.note('tea'), `${urls.note('tea')}#top`, OTHER]);
}

test('after a change of BASE_URL, links between notes outlast an edit, a rebuild and an export', async (t) => {
  const DATA_DIR = tempFolder(t);
  const trial = await openSite(t, { DATA_DIR });
  const url = trial.context.urls.note((await trial.publish('Tea')).slug);
  const reply = await trial.publish({ 'in-reply-to': url, content: `[Mine](${url}#top), [theirs](${OTHER})` });

  const moved = await openSite(t, { DATA_DIR, BASE_URL: 'https://blog.example/b/' });
  assert.equal(await rebuildNote(moved.context, reply), false);
  await updateNote(moved.context, reply.id, { properties: ({ properties }) => ({ ...properties, name: ['More'] }) });
  assertThreaded(moved);
  assert.deepEqual(
    jobsOf(moved, 'send-webmention').map(({ payload }) => payload.target),
    [OTHER],
  );

  const folder = tempFolder(t);
  exportToFolder(moved.context, folder);
  const elsewhere = await openSite(t, { BASE_URL: 'https://new.example/' });
  await importPath(elsewhere.context, folder);
  assertThreaded(elsewhere);
});
