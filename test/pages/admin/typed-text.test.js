import assert from 'node:assert/strict';
import { test } from 'node:test';
import Sqlite from 'better-sqlite3';
import { MAX_FILE_BYTES } from '../../../dist/core/media/limits.js';
import { earlierVersions, findNote } from '../../../dist/core/notes/store.js';
import { deleteNote, purgeNote, updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { MAX_TEXT_BYTES } from '../../../dist/core/notes/writing/validate.js';
import { MAX_FILES } from '../../../dist/pages/admin/frame/submission.js';
import { defer } from '../../support/cleanup.js';
import { formFields, submitEditor, textOf } from '../../support/forms.js';
import { audio, mediaFiles, photo } from '../../support/images.js';
import { signIn } from '../../support/owner.js';
import { startSite } from '../../support/site.js';

const TYPED = { content: '\r\nMy </textarea> words', name: 'A "title"', category: 'a, b', visibility: 'private' };

async function assertHandedBack(response, status, message, typed = TYPED) {
  const page = await response.text();
  assert.equal(response.status, status);
  assert.match(textOf(page, '[role=alert]'), message);
  const form = formFields(page);
  assert.deepEqual(form, { ...form, ...typed });
  return { page, form };
}

test('a refused form comes back with all that was typed', async (t) => {
  const site = await startSite(t);
  const owner = await signIn(site);
  for (const [typed, status, message] of [
    [{ published: '2026-02-30T10:00' }, 400, /not a date/],
    [{ target: 'javascript:alert(1)' }, 400, /not a web address/],
    [{ content: '> '.repeat(20_000) }, 400, /too complex/],
    [{ content: 'a'.repeat(MAX_TEXT_BYTES + 5000) }, 413, /1 MB/],
  ]) {
    const response = await submitEditor(owner, '/admin', { ...TYPED, ...typed });
    await assertHandedBack(response, status, message, { ...TYPED, ...typed });
  }
  assert.equal(findNote(site.context.db, 1), undefined);
});

test('a refused file costs neither the text nor the good files', async (t) => {
  const site = await startSite(t);
  const owner = await signIn(site);
  const good = new File([await photo()], 'good.jpg');
  for (const [bad, status, message] of [
    [new File(['<svg onload="alert(1)"/>'], '<b>.jpg'), 415, /^<b>\.jpg: /],
    [new File([], 'empty.jpg'), 400, /^empty\.jpg: .*empty/],
    [new File([Buffer.alloc(MAX_FILE_BYTES + 1)], 'huge.mp4'), 413, /^huge\.mp4: .*100 MB/],
  ]) {
    const response = await submitEditor(owner, '/admin', { ...TYPED, file: [good, bad] });
    const { form } = await assertHandedBack(response, status, message);
    assert.equal((await fetch(form.media_url)).status, 200);
  }
  assert.equal(mediaFiles(site.env.DATA_DIR).length, 3);

  const file = Array(MAX_FILES + 1).fill(new File([audio()], 'a.mp3'));
  const { form } = await assertHandedBack(await submitEditor(owner, '/admin', { ...TYPED, file }), 400, /at most 50/);
  assert.equal(form.media_url.length, MAX_FILES);
  assert.equal(findNote(site.context.db, 1), undefined);
});

test('a locked database hands the text back, and the same form works afterwards', async (t) => {
  const site = await startSite(t);
  const owner = await signIn(site);
  const other = new Sqlite(site.context.config.DATABASE_PATH).exec('BEGIN IMMEDIATE');
  defer(t, () => other.close());
  const file = Array(3).fill(new File([audio()], 'a.mp3'));
  const responses = await Promise.all([TYPED, { ...TYPED, file }].map((typed) => submitEditor(owner, '/admin', typed)));
  const [{ form }] = await Promise.all(responses.map((response) => assertHandedBack(response, 503, /locked/)));
  assert.deepEqual(mediaFiles(site.env.DATA_DIR), []);
  other.exec('ROLLBACK');
  await owner.post('/admin', { ...form, action: 'publish' });
  assert.equal(findNote(site.context.db, 1).title, TYPED.name);
});

test('the text outlives the session, and is saved only when the owner sends it again', async (t) => {
  const site = await startSite(t);
  const { db } = site.context;
  await site.publish('Before');
  const expired = await signIn(site);
  const form = { ...formFields(await expired.text('/admin/notes/1')), ...TYPED, action: 'publish' };
  await db.write(() => db.run('UPDATE sessions SET expires_at = 0'));

  const held = await expired.post('/admin/notes/1', { ...form, file: new File([await photo()], 'a.jpg') });
  assert.equal(held.status, 401);
  const owner = await signIn(site);
  const resent = await owner.post('/admin/notes/1', { _csrf: undefined, ...formFields(await held.text(), 'form') });
  const again = await assertHandedBack(resent, 403, /Nothing was saved/);
  assert.equal(findNote(db, 1).version, 1);
  assert.deepEqual(mediaFiles(site.env.DATA_DIR), []);
  await owner.post('/admin/notes/1', { ...again.form, action: 'publish' });
  assert.equal(findNote(db, 1).title, TYPED.name);
});

test('an edit over a newer version shows that version, and replaces it only when sent again', async (t) => {
  const site = await startSite(t);
  const { db } = site.context;
  const owner = await signIn(site);
  await site.publish('Before');
  const form = formFields(await owner.text('/admin/notes/1'));
  const theirs = { content: ['From the <phone>'], syndication: ['https://copy.example/1'] };
  await updateNote(site.context, 1, { properties: ({ properties }) => ({ ...properties, ...theirs }) });

  const response = await owner.post('/admin/notes/1', { ...form, ...TYPED, action: 'publish' });
  const shown = await assertHandedBack(response, 409, /changed elsewhere/);
  assert.match(textOf(shown.page, '.facts'), /From the <phone>/);
  assert.equal(findNote(db, 1).version, 2);

  await owner.post('/admin/notes/1', { ...shown.form, action: 'publish' });
  assert.deepEqual([findNote(db, 1).title, findNote(db, 1).properties.syndication], [TYPED.name, theirs.syndication]);
  assert.deepEqual(earlierVersions(db, 1, 1)[0].properties.content, theirs.content);
});

test('an edit of a note that has been removed for good comes back as a new note', async (t) => {
  const site = await startSite(t);
  const owner = await signIn(site);
  await site.publish('Before');
  const stale = formFields(await owner.text('/admin/notes/1'));
  await deleteNote(site.context, 1);
  await purgeNote(site.context, 1);
  const response = await owner.post('/admin/notes/1', { ...stale, ...TYPED, action: 'publish' });
  const { page } = await assertHandedBack(response, 404, /removed for good/);
  assert.match(page, /id="composer" method="post" action="\/admin"/);
});
