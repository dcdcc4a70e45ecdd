import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'cheerio';
import { mf2 } from 'microformats-parser';
import sharp from 'sharp';
import { findNote } from '../../../dist/core/notes/store.js';
import { deleteNote, purgeNote, releaseNote, undeleteNote } from '../../../dist/core/notes/writing/publishing.js';
import { disconnectAccount } from '../../../dist/protocols/syndication/connections.js';
import { pauseAfter } from '../../../dist/protocols/syndication/read-schedule.js';
import { copyingToMastodon } from '../../support/copies.js';
import { formFields, submitEditor, textOf } from '../../support/forms.js';
import { photo, SECRET } from '../../support/images.js';
import { person } from '../../support/mastodon.js';
import { pressButton } from '../../support/peer.js';
import { standingFailures } from '../../support/responses.js';
import { importNote } from '../../support/site.js';
import { loseAnswer } from '../../support/stand-in.js';
import { waitFor } from '../../support/wait.js';

const POST = /^POST \/api\/v1\/statuses$/;

test('a copy follows its note', async (t) => {
  const { site, db, mastodon, owner, publish, copied, change, syndication, latest, posts } = await copyingToMastodon(t);
  const { context } = site;

  await t.test('from the editor, with a photo, through edits to the trash', async () => {
    const file = new File([await photo({ width: 300, height: 200 })], 'a.jpg');
    await submitEditor(owner, '/admin', {
      content: 'Green #tea',
      warning: 'Food',
      copy: mastodon.uid,
      file,
      action: 'draft',
    });
    const route = `/admin/notes/${latest().id}`;
    assert.match(textOf(await owner.text(route), '.copy-states'), /copied when it is public/);
    await submitEditor(owner, route, { media_alt: 'A cup' });
    const openEditor = formFields(await owner.text(route));
    await copied();
    const [status] = posts('Green');
    const { media_ids } = status.sent;
    const text = { status: 'Green #tea', content_type: 'text/plain', language: 'en' };
    const expected = { ...text, spoiler_text: 'Food', sensitive: true, media_ids };
    assert.deepEqual(status.sent, { ...expected, visibility: 'public' });
    const [{ description, file: upload }] = status.media_attachments;
    const bytes = Buffer.from(await upload.arrayBuffer());
    assert.deepEqual(
      [description, (await sharp(bytes).metadata()).width, bytes.includes(SECRET)],
      ['A cup', 300, false],
    );
    const page = mf2(await site.text(`/notes/${latest().slug}`), { baseUrl: site.url });
    assert.deepEqual(page.items[0].properties.syndication, [status.url]);

    const saved = await owner.post(route, {
      ...openEditor,
      content: 'Green #tea!',
      media_alt: 'A pot',
      action: 'publish',
    });
    assert.equal(saved.status, 303, 'an editor that was open meanwhile has no conflict');
    await copied();
    const media_attributes = [{ id: media_ids[0], description: 'A pot' }];
    assert.deepEqual(status.sent, { ...expected, status: 'Green #tea!', media_attributes });
    await owner.post(`${route}/versions/2`);
    await copied();
    assert.deepEqual([status.sent.status, syndication(latest())], ['Green #tea', [status.url]]);

    const asked = mastodon.requests.length;
    await change(latest(), { pinned: ['true'] });
    await copied();
    assert.equal(mastodon.requests.length, asked, 'a change that the copy does not show asks nothing');
    await deleteNote(context, latest().id);
    await copied();
    assert.deepEqual([posts('Green'), syndication(latest())], [[], undefined]);
    await undeleteNote(context, latest().id);
    await copied();
    assert.deepEqual(
      syndication(latest()),
      posts('Green').map(({ url }) => url),
    );
  });

  await t.test('hiding, unticking and removing for good each delete it', async () => {
    const ways = [
      { visibility: ['unlisted'] },
      { visibility: ['private'] },
      { 'post-status': ['draft'] },
      { 'mp-syndicate-to': [] },
    ];
    const notes = await Promise.all([...ways, 'purged'].map((_, index) => publish(`Short-lived ${index}`)));
    await copied();
    assert.equal(posts('Short-lived').length, 5);
    mastodon.once(/^DELETE/, () => ({ status: 503 }));
    mastodon.once(/^DELETE/, loseAnswer);
    await deleteNote(context, notes[4].id);
    await purgeNote(context, notes[4].id);
    for (const [index, way] of ways.entries()) await change(notes[index], way);
    await copied();
    assert.deepEqual(posts('Short-lived'), []);
  });

  await t.test('only what is public and chosen is copied, and never by an import', async () => {
    await publish('Kept unlisted', { visibility: 'unlisted' });
    await publish('Kept private', { visibility: 'private' });
    const scheduled = await publish('Kept for later', { published: '2999-01-01T00:00:00Z' });
    const old = await site.publish('Kept old');
    const properties = { content: ['Kept import'], 'mp-syndicate-to': [mastodon.uid] };
    const imported = await importNote(context, { properties }, { key: 'import' });
    await change(imported, { content: ['Kept import, edited'] });
    await copied();
    assert.deepEqual(posts('Kept'), []);
    assert.equal(formFields(await owner.text(`/admin/notes/${imported.id}`)).copy, '');

    for (const { id } of [old, imported]) await submitEditor(owner, `/admin/notes/${id}`, { copy: mastodon.uid });
    await db.write(() => db.run('UPDATE notes SET published_at = 1 WHERE id = ?', scheduled.id));
    await releaseNote(context, scheduled.id);
    await copied();
    assert.deepEqual(
      posts('Kept')
        .map(({ sent }) => sent.status)
        .sort(),
      ['Kept for later', 'Kept import, edited', 'Kept old'],
    );
  });

  await t.test('replies, likes and reposts are such there', async () => {
    const theirs = mastodon.add({ status: 'Theirs' }, person('bob'));
    const hidden = mastodon.add({ status: 'For followers', visibility: 'private' }, person('bob'));
    mastodon.add({ status: `About ${theirs.url}` }, person('cy'));
    mastodon.once(POST, () => ({ status: 503 }));
    const first = await publish('Thread one');
    await publish('Thread two', { 'in-reply-to': context.urls.note(first.slug) });
    await publish('Quite so', { 'in-reply-to': theirs.url });
    await publish('Between us', { 'in-reply-to': hidden.url });
    const like = await publish([], { 'like-of': theirs.url });
    const repost = await publish([], { 'repost-of': theirs.url });
    await publish([], { 'like-of': `${mastodon.url}/not-a-post` });
    await copied();
    const summary = (words) => posts(words).map(({ sent }) => [sent.status, sent.in_reply_to_id]);
    assert.deepEqual(summary('Thread two'), [['Thread two', posts('Thread one')[0].id]]);
    assert.deepEqual(summary('Quite so'), [['@bob@far.example Quite so', theirs.id]]);
    assert.deepEqual([posts('Between us'), posts('not-a-post')], [[], []]);
    assert.deepEqual([theirs.favourited, theirs.reblogged], [true, true]);
    for (const { id } of [like, repost]) await deleteNote(context, id);
    await copied();
    assert.deepEqual([theirs.favourited, theirs.reblogged], [false, false]);
  });
});

test('there is exactly one copy, whatever goes wrong', async (t) => {
  const { site, db, mastodon, owner, connect, publish, copied, change, syndication, posts } =
    await copyingToMastodon(t);
  const jobOf = (note) => db.get("SELECT * FROM jobs WHERE kind = 'copy-note' AND payload ->> 'note' = ?", note.id);
  /** Loses the answer, and holds the retry back until `meanwhile` is done. */
  const loseThen = (meanwhile) =>
    mastodon.once(POST, async (serve) => {
      await serve();
      await meanwhile();
    });

  await t.test('a lost answer, among equal texts and a day of other posts', async () => {
    const text = "It's @eve@far.org & https://x.org/a?b=c";
    mastodon.add({ status: text });
    loseThen(() => Array.from({ length: 90 }, (_, index) => mastodon.add({ status: `By hand ${index}` })));
    mastodon.once(POST, () => ({ status: 502 }));
    const notes = [await publish(text), await publish(text)];
    await copied();
    const [byHand, ...copies] = posts(text).map(({ url }) => url);
    assert.deepEqual(notes.flatMap(syndication).sort(), copies, `beside ${byHand}`);
    assert.equal(copies.length, 2);
  });

  await t.test('a lost answer from a server that rewrites the text and changes its ids, as snac does', async () => {
    const parent = await publish('Parent');
    await copied();
    loseThen(() => Object.assign(posts('Child')[0], { content: 'Child ❤️', text: 'Child <3', in_reply_to_id: 'new' }));
    await publish('Child <3', { 'in-reply-to': site.context.urls.note(parent.slug) });
    await copied();
    assert.equal(posts('Child').length, 1);
  });

  await t.test('a lost answer, and then an edit or a deletion', async () => {
    loseThen(async () => change(await edited, { content: ['Lost, then edited'] }));
    const edited = publish('Lost first');
    await edited;
    await copied();
    loseThen(async () => deleteNote(site.context, (await deleted).id));
    const deleted = publish('Lost, then deleted');
    await deleted;
    await copied();
    assert.deepEqual(
      posts('Lost').map(({ sent }) => sent.status),
      ['Lost, then edited'],
    );
  });

  await t.test('a rate limit is waited out, and the key stays the same', async () => {
    const reset = Date.now() + 20 * 60_000;
    mastodon.once(POST, () => ({ status: 429, headers: { 'x-ratelimit-reset': new Date(reset).toISOString() } }));
    const note = await publish('Limited');
    await waitFor(() => jobOf(note).result);
    assert.ok(jobOf(note).due_at >= reset);
    await copied();
    const keys = mastodon
      .sent(POST)
      .flatMap(({ body, headers }) => (body.status === 'Limited' ? headers['idempotency-key'] : []));
    assert.deepEqual([posts('Limited').length, keys], [1, [keys[0], keys[0]]]);
  });

  await t.test('a refusal shows on the note and can be retried', async () => {
    mastodon.once(POST, () => ({ status: 422, json: { error: 'Validation failed: <b>Text</b>' } }));
    const note = await publish('Refused');
    await copied();
    const page = await owner.text(`/admin/notes/${note.id}`);
    assert.match(
      textOf(page, '.copy-states'),
      /Failed .* answered 422: Validation failed: <b>Text<\/b>\. Change the note/,
    );
    assert.match(textOf(await owner.text('/admin/jobs?state=failed'), 'main'), /Validation failed/);
    assert.equal(textOf(await owner.text('/admin'), '.copy-choice .badge'), 'Trouble');
    assert.match(standingFailures(site).at(-1), /^A copy on @ada@social\.example failed\. .*Validation failed/);
    await pressButton(site, owner, load(page), 'Retry');
    await copied();
    assert.doesNotMatch(standingFailures(site).join(), /Validation failed/);
    assert.equal(posts('Refused').length, 1);
  });

  await t.test('a revoked token says what to do, and connecting again catches up', async () => {
    const revoked = mastodon.token;
    mastodon.token = 'a-new-token';
    const note = await publish('Revoked');
    await copied();
    for (const route of [`/admin/notes/${note.id}`, '/admin/jobs', '/admin/accounts', '/admin/doctor']) {
      const page = await owner.text(route);
      assert.match(textOf(page, 'main'), /401.*Connect @ada@social\.example again/, route);
      assert.ok(!page.includes(revoked), route);
    }
    assert.ok(!JSON.stringify(site.logs).includes(revoked));
    const refusals = () => standingFailures(site).filter((line) => line.includes('401'));
    assert.match(refusals().join('\n'), /^@ada@social\.example needs connecting again\..*$/);
    await connect();
    await copied();
    assert.deepEqual(refusals(), []);
    assert.equal(posts('Revoked').length, 1);
    assert.doesNotMatch(await owner.text('/admin/accounts'), /Trouble/);
  });

  await t.test('disconnecting and connecting again makes no second copy', async () => {
    const note = await publish('Stays');
    await copied();
    await owner.post('/admin/accounts/disconnect', { uid: mastodon.uid });
    await submitEditor(owner, `/admin/notes/${note.id}`, { content: 'Stays, edited' });
    await connect();
    await copied();
    assert.deepEqual(
      posts('Stays').map(({ sent }) => sent.status),
      ['Stays, edited'],
    );
  });
});

test('responses come home, and leave again', async (t) => {
  const { site, db, mastodon, publish, copied, read, responses, syndication, posts } = await copyingToMastodon(t);
  const note = await publish('Popular');
  const next = await publish('Continued', { 'in-reply-to': site.context.urls.note(note.slug) });
  await copied();
  const [[status], [continued]] = [posts('Popular'), posts('Continued')];
  const reply = (who, more, parent = status) => mastodon.add({ status: 'Hello', in_reply_to_id: parent.id }, who, more);
  const shown = reply(person('bob'), { content: '<p>Hi<script>x()</script></p>', spoiler_text: 'Food' });
  const nested = reply(person('cy'), {}, shown);
  for (const visibility of ['unlisted', 'private', 'direct']) reply(person(visibility), { visibility });
  reply(person('local'), { local_only: true });
  reply(person('shy', { note: '<p>No thanks <a href="/tags/nobridge">#<span>NoBridge</span></a></p>' }));
  reply(person('later'), {}, continued);
  status.favourited_by = Array.from({ length: 85 }, (_, index) => person(`fan${index}`));
  status.reblogged_by = [person('bob'), person('hidden', { limited: true })];
  const others = () => responses(note).filter((line) => !line.startsWith('like'));

  const job = await read(note);
  await read(next);
  assert.deepEqual(others(), ['reply @bob@far.example', 'reply @cy@far.example', 'repost @bob@far.example']);
  assert.deepEqual([responses(note).length, responses(next)], [88, ['reply @later@far.example']]);
  const stored = db.get('SELECT html, warning, status, account, url FROM mentions WHERE remote_id = ?', shown.uri);
  assert.deepEqual(stored, {
    html: '<p>Hi</p>',
    warning: 'Food',
    status: 'pending',
    account: shown.account.uri,
    url: shown.url,
  });
  assert.equal(job.state, 'waiting', 'it will look again');
  const parentOf = ({ uri }) => db.get('SELECT in_reply_to AS id FROM mentions WHERE remote_id = ?', uri).id;
  assert.deepEqual([shown, nested].map(parentOf), ['', shown.uri]);

  await t.test('an answer that is no answer removes nothing', async () => {
    for (const fault of [{ status: 500 }, { json: {} }, { body: '<h1>Parked</h1>' }]) {
      mastodon.once(/context$/, () => fault);
      assert.match((await read(note)).result, /could not be read/);
    }
    for (const pattern of [/^GET \/api\/v1\/statuses\/\d+$/, /verify_credentials/])
      mastodon.once(pattern, () => ({ status: 404 }));
    await read(note);
    assert.equal(responses(note).length, 88);
  });

  await t.test('what is deleted, undone or hidden there goes', async () => {
    mastodon.statuses.delete(nested.id);
    Object.assign(status, { reblogged_by: [], favourited_by: [person('fan1')] });
    await read(note);
    assert.deepEqual(responses(note), ['like @fan1@far.example', 'reply @bob@far.example']);
  });

  await t.test('a copy that was deleted there is not made again', async () => {
    mastodon.statuses.delete(status.id);
    await read(note);
    const { properties } = findNote(db, note.id);
    assert.deepEqual([responses(note), syndication(note), properties['mp-syndicate-to']], [[], undefined, undefined]);
    assert.deepEqual(posts('Popular'), []);
  });
});

test('a copy is read often at first, and then rarely', () => {
  const DAY = 86_400_000;
  const ages = [pauseAfter(0, false)];
  while (ages.at(-1) < 365 * DAY) ages.push(ages.at(-1) + pauseAfter(ages.at(-1), false));
  const within = (time) => ages.filter((age) => age <= time).length;
  assert.deepEqual([within(3_600_000), within(DAY), within(365 * DAY)], [13, 27, 90]);
});

test('a failed copy is no longer a problem once it is unticked, or its account is disconnected', async (t) => {
  const { site, db, mastodon, publish, copied, change } = await copyingToMastodon(t);
  const refused = async (words) => {
    mastodon.once(POST, () => ({ status: 422, json: { error: 'Validation failed' } }));
    const note = await publish(words);
    await copied();
    assert.equal(standingFailures(site).length, 1);
    return note;
  };

  await change(await refused('Unticked'), { 'mp-syndicate-to': [] });
  await copied();
  assert.deepEqual(standingFailures(site), []);

  await refused('Disconnected');
  await disconnectAccount(db, mastodon.uid);
  assert.deepEqual(standingFailures(site), []);
});
