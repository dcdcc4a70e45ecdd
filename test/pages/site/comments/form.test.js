import assert from 'node:assert/strict';
import { test } from 'node:test';
import Sqlite from 'better-sqlite3';
import { load } from 'cheerio';
import { previewToken, TOKEN_AGE_MS } from '../../../../dist/core/comments/signing.js';
import { deleteNote, updateNote } from '../../../../dist/core/notes/writing/publishing.js';
import {
  applyAccountRule,
  approveResponse,
  rejectResponse,
  setDomainRule,
} from '../../../../dist/core/responses/moderation.js';
import { updateSiteSettings } from '../../../../dist/core/update-settings.js';
import { exportToFolder } from '../../../../dist/operations/transfer/export/folder.js';
import { importPath } from '../../../../dist/operations/transfer/pipeline/import.js';
import { commentsOn, postForm, previewed, sendComment } from '../../../support/comments.js';
import { tempFolder } from '../../../support/folders.js';
import { formFields, submitEditor, textOf } from '../../../support/forms.js';
import { signIn } from '../../../support/owner.js';
import { startSite } from '../../../support/site.js';

const FORM = '.comment-form';
const TYPED = { name: 'A "&" <b>', url: '', content: '\r\n</textarea> &amp; <script>\r\n\r\n  twice' };

test("the site's own domain, and one above it, is never a comment's to block", async (t) => {
  const site = await startSite(t, { COMMENT_FORM: 'true', BASE_URL: 'https://www.hal.host.example/blog/' });
  const note = await site.publish('Tea');
  for (const url of ['hal.host.example/blog', 'http://hal.host.example/blog/about']) {
    assert.equal((await sendComment(site, note, { url })).status, 400);
  }
  for (const url of ['', 'hal.host.example/shop', 'host.example', 'al.host.example'])
    await sendComment(site, note, { url });
  assert.deepEqual(
    commentsOn(site.context, note).map(({ domain }) => domain),
    ['', '', '', 'al.host.example'],
  );
});

test('the comment form', async (t) => {
  const site = await startSite(t, { COMMENT_FORM: 'true', TRUST_PROXY: 'true', ADMIN_ME: 'https://me.example/hal/' });
  const { context, publish } = site;
  const { db } = context;
  await updateSiteSettings(db, { author: 'Hal Renée' });
  const hasForm = async (route) => (await site.text(route)).includes('comment-form');
  const approve = ({ id, version }) => approveResponse(db, id, version);

  async function assertRefused(response, status, words, typed = TYPED) {
    const html = await response.text();
    assert.equal(response.status, status);
    assert.match(textOf(html, '[role=alert]'), words);
    assert.equal(load(html)('textarea').text(), typed.content.replaceAll('\r\n', '\n'));
    return html;
  }

  await t.test('a cached page leads to a preview, which alone can send, and the comment then waits', async (t) => {
    const note = await publish('Tea', { slug: '茶' });
    const page = await site.request('/notes/茶');
    assert.match(page.headers.get('cache-control'), /public/);
    const typed = { ...formFields(await page.text(), FORM), ...TYPED, url: ' Ada.example/about ' };
    const preview = await postForm(site, note, typed);
    assert.deepEqual([preview.status, preview.headers.get('cache-control')], [200, 'private, no-store']);
    assert.equal(preview.headers.get('set-cookie'), null);
    const html = await preview.text();
    const written = '<p>&lt;/textarea&gt; &amp;amp; &lt;script&gt;</p><p>  twice</p>';
    assert.equal(load(html)('.comment-preview .e-content').html(), written);
    assert.deepEqual(commentsOn(context, note), []);

    t.mock.timers.enable({ apis: ['Date'], now: Date.now() + TOKEN_AGE_MS.min });
    const send = () => postForm(site, note, { ...formFields(html, FORM), action: 'send' });
    for (const sent of [...(await Promise.all([send(), send()])), await send()]) {
      assert.match(await site.text(sent.headers.get('location')), /waits for approval/);
    }
    const stored = commentsOn(context, note).map((each) => [each.status, each.authorName, each.authorUrl, each.html]);
    assert.deepEqual(stored, [['pending', TYPED.name, 'https://ada.example/about', written]]);
    assert.doesNotMatch(await site.text('/notes/茶'), /twice/);
    await approve(commentsOn(context, note)[0]);
    assert.match(load(await site.text('/notes/茶'))('a[href="https://ada.example/about"]').attr('rel'), /nofollow ugc/);
    assert.equal(db.get("SELECT 1 FROM jobs WHERE instr(payload || key, 'ada.example')"), undefined);
  });

  await t.test('what is wrong with a field is said, and all is kept', async () => {
    const note = await publish('Fields');
    await setDomainRule(db, 'spam.example', 'blocked');
    await db.write(() => applyAccountRule(db, { account: 'https://host.example/~eve', handle: '', rule: 'blocked' }));
    const cases = [
      ['content', /too long/, ['x'.repeat(2001), '語'.repeat(100_000), '&'.repeat(1900)]],
      ['content', /Write something/, ['', ' \r\n', '\u200b\u3164']],
      ['name', /give a name/, ['', '\u200b', '\u202e']],
      ['name', /this site’s author/, ['Hal Renée', 'hal  renee', 'Ｈal\u200b Renée']],
      [
        'url',
        /not a website/,
        ['ada', 'ada@example.org', 'javascript:alert(1)', 'my site.com', '10.0.0.1', 'ftp://a.example'],
      ],
      [
        'url',
        /cannot be used/,
        ['www.spam.example', 'a.spam.example/x', 'host.example/~eve/', 'http://me.example/hal'],
      ],
    ];
    for (const [name, words, values] of cases) {
      for (const value of values) {
        const typed = { ...TYPED, [name]: value };
        const html = await assertRefused(await sendComment(site, note, typed), 400, words, typed);
        const kept = formFields(html, FORM);
        assert.deepEqual([kept.name, kept.url], [typed.name, typed.url]);
        assert.equal(load(html)('[aria-invalid]').attr('name'), name);
      }
    }
    assert.deepEqual(commentsOn(context, note), []);
    const addresses = ['münchen.de', 'HTTP://Old.example:8080', 'me.example/halley', 'пример.рф'];
    for (const url of addresses) await sendComment(site, note, { url, content: 'x'.repeat(2000) });
    assert.deepEqual(
      commentsOn(context, note).map(({ authorUrl }) => authorUrl),
      [
        'https://xn--mnchen-3ya.de/',
        'http://old.example:8080/',
        'https://me.example/halley',
        'https://xn--e1afmkfd.xn--p1ai/',
      ],
    );
  });

  await t.test('only a token of the right age and note sends, and a refusal brings one that will', async (t) => {
    const [note, other] = [await publish('Tokens'), await publish('Other')];
    const now = Date.now();
    t.mock.timers.enable({ apis: ['Date'], now });
    const send = (token) => sendComment(site, note, { ...TYPED, token });
    const early = previewToken(db, note.id);
    assert.equal(formFields(await assertRefused(await send(early), 400, /very quick/), FORM).token, early);
    const old = previewToken(db, note.id, now - TOKEN_AGE_MS.max - 1);
    let html;
    for (const token of ['', 'x', old, old.replace(/^\d+/, now - 9000), previewToken(db, other.id, now - 9000)]) {
      html = await assertRefused(await send(token), 400, /open for too long/);
    }
    assert.equal((await sendComment(site, note, { subject: 'Cheap pills' })).status, 200);
    assert.equal(
      (await postForm(site, note, previewed(context, note), { 'sec-fetch-site': 'cross-site' })).status,
      200,
    );
    assert.deepEqual(commentsOn(context, note), []);
    t.mock.timers.setTime(now + TOKEN_AGE_MS.min);
    assert.equal((await send(formFields(html, FORM).token)).status, 303);
  });

  await t.test('no rule makes one trusted, and it joins no person', async () => {
    const note = await publish('Trust');
    const trust = async () => {
      for (const domain of ['friend.example', new URL(site.url).host]) await setDomainRule(db, domain, 'trusted');
      await db.write(() => applyAccountRule(db, { account: 'https://friend.example', handle: '', rule: 'trusted' }));
    };
    await trust();
    await sendComment(site, note, { url: 'friend.example' });
    await sendComment(site, note, { url: '' });
    await trust();
    const states = () => commentsOn(context, note).map(({ status, account }) => status + account);
    assert.deepEqual(states(), ['pending', 'pending']);
    for (const domain of ['friend.example', new URL(site.url).host]) await setDomainRule(db, domain, 'blocked');
    assert.deepEqual(states(), ['rejected', 'pending']);
  });

  await t.test('notes and unlisted notes are open and pages closed, unless they say otherwise', async () => {
    const owner = await signIn(site);
    await publish({ content: 'x', visibility: 'unlisted' }, { slug: 'unlisted' });
    const page = await publish({ content: 'x', 'mp-channel': 'pages' }, { slug: 'guests' });
    const note = await publish('Closing', { slug: 'closing' });
    await publish({ content: 'More', 'in-reply-to': `${site.url}/notes/closing` }, { slug: 'more' });
    const forms = () => Promise.all(['/notes/unlisted', '/guests', '/notes/closing', '/notes/more'].map(hasForm));
    assert.deepEqual(await forms(), [true, false, true, true]);
    await submitEditor(owner, `/admin/notes/${page.id}`, { comments: 'open' });
    await submitEditor(owner, `/admin/notes/${note.id}`, { comments: 'closed' });
    await submitEditor(owner, `/admin/notes/${note.id}`, { content: 'Edited' });
    await owner.post(`/admin/notes/${note.id}/versions/1`, { version: 3 });
    assert.match(await site.text('/notes/closing'), /<p>Closing/);
    assert.deepEqual(await forms(), [true, true, false, false]);
    assert.equal((await sendComment(site, page)).status, 303);
    await assertRefused(await sendComment(site, note, TYPED), 403, /No comment can be left/);
    assert.equal((await site.request('/notes/closing/comment')).headers.get('location'), '/notes/closing');
    assert.equal((await owner.get('/notes/unlisted/comment')).status, 200);
  });

  await t.test('a hidden note is answered like a missing one', async () => {
    const answers = async (note) => {
      const posted = await assertRefused(await sendComment(site, note, TYPED), 404, /No comment can be left/);
      const pages = await Promise.all(['', '?sent=1'].map((query) => site.text(`/notes/${note.slug}/comment${query}`)));
      return [posted, ...pages];
    };
    const missing = await answers({ id: 9999, slug: 'missing' });
    for (const hidden of [{ visibility: 'private' }, { 'post-status': 'draft' }, { published: '2999-01-01' }, {}]) {
      const note = await publish({ content: 'Secret', comments: 'open', ...hidden });
      if (note.state === 'public') await deleteNote(context, note.id);
      assert.deepEqual(await answers(note), missing);
      assert.deepEqual(commentsOn(context, note), []);
    }
  });

  await t.test('a reader can answer only what readers can see', async () => {
    const [note, other] = [await publish('Parents', { slug: 'parents' }), await publish('Apart')];
    await sendComment(site, note, { name: 'Bea', content: 'Quince' });
    const [parent] = commentsOn(context, note);
    const answer = (under) => sendComment(site, under, { ...TYPED, to: parent.id });
    const assertUnseen = async (under) => {
      assert.doesNotMatch(await assertRefused(await answer(under), 409, /no longer here/), /Quince|Bea/);
      assert.doesNotMatch(await site.text(`/notes/${under.slug}/comment?to=${parent.id}`), /Quince|Bea/);
    };
    await assertUnseen(note);
    await approve(parent);
    await assertUnseen(other);
    assert.equal(
      textOf(await site.text(`/notes/parents/comment?to=${parent.id}`), 'blockquote'),
      'In reply to Bea Quince',
    );
    assert.equal((await answer(note)).status, 303);
    assert.equal(commentsOn(context, note)[1].inReplyTo, parent.remoteId);
    await rejectResponse(db, parent.id);
    await assertUnseen(note);
  });

  await t.test('the way back leads to the conversation, but never gives an unlisted note away', async () => {
    for (const [visibility, back] of [
      ['public', '/notes/public-first'],
      ['unlisted', '/notes/after-unlisted'],
    ]) {
      await publish({ content: 'First', visibility }, { slug: `${visibility}-first` });
      await publish(
        { content: 'Next', 'in-reply-to': `${site.url}/notes/${visibility}-first` },
        { slug: `after-${visibility}` },
      );
      assert.equal(load(await site.text(`/notes/after-${visibility}/comment?sent=1`))('main a').attr('href'), back);
    }
  });

  await t.test('a comment outlasts a new slug, and an export to another address', async (t) => {
    const note = await publish({ content: 'Moving', comments: 'open' }, { slug: 'before' });
    await updateNote(context, note.id, { slug: 'after', properties: () => note.properties });
    await sendComment(site, note, { ...TYPED, url: 'ada.example', content: 'One\nTwo "2"\n\n\n<3 & 四' });
    await approve(commentsOn(context, note)[0]);
    const [{ url, remoteId }] = commentsOn(context, note);
    await publish({ content: 'Answered', 'in-reply-to': url, visibility: 'unlisted' });
    await updateNote(context, note.id, { slug: 'at-last', properties: () => note.properties });
    const folder = tempFolder(t);
    await exportToFolder(context, folder);
    const moved = await startSite(t, { COMMENT_FORM: 'true' });
    await importPath(moved.context, folder, {});
    const lasting = ({ context }) =>
      commentsOn(context, context.db.get("SELECT id FROM notes WHERE slug = 'at-last'")).map(
        ({ id, noteId, approvedAt, ...rest }) => rest,
      );
    assert.equal(lasting(site)[0].html, '<p>One<br />Two "2"</p><p>&lt;3 &amp; 四</p>');
    assert.deepEqual(lasting(moved), lasting(site));
    const $ = load(await moved.text('/notes/at-last'));
    assert.equal($(`#${remoteId} .u-url`).attr('href'), `${moved.url}/notes/at-last#${remoteId}`);
    assert.match($(`#${remoteId} + .own`).text(), /Answered/);
    assert.doesNotMatch(await moved.text('/notes/closing'), /comment-form/);
  });

  await t.test("a locked database keeps the text, and says so in the site's language", async () => {
    const note = await publish('Locked');
    await updateSiteSettings(db, { language: 'ar' });
    const other = new Sqlite(context.config.DATABASE_PATH);
    other.exec('BEGIN IMMEDIATE');
    const response = await sendComment(site, note, TYPED).finally(() => other.close());
    const html = await assertRefused(response, 503, /تعذّر حفظ/);
    assert.doesNotMatch(textOf(html, 'h1, button, #comment-hint'), /[a-z]/i);
    assert.equal((await postForm(site, note, { ...formFields(html, FORM), action: 'send' })).status, 303);
  });
});
