import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findNote } from '../../dist/core/notes/store.js';
import { deleteNote, purgeNote, undeleteNote, updateNote } from '../../dist/core/notes/writing/publishing.js';
import { recordResponse } from '../../dist/core/responses/from-accounts.js';
import { removeResponse } from '../../dist/core/responses/store.js';
import { answerRoute, sendAnswer } from '../support/answers.js';
import { photo } from '../support/images.js';
import { saveMedia } from '../support/media.js';
import { startWatchedSite } from '../support/outside.js';
import { response } from '../support/responses.js';
import { conversing } from '../support/threads.js';

const MARKER = 'zqxsecret';
/** Searching for the marker's start finds it, and the page does not repeat the whole of it. */
const QUERY = '?q=zqx';
const STATES = {
  draft: { 'post-status': ['draft'], visibility: ['public'], published: ['2021-06-15T12:00:00Z'] },
  private: { 'post-status': ['published'], visibility: ['private'], published: ['2021-06-15T12:00:00Z'] },
  scheduled: { 'post-status': ['published'], visibility: ['public'], published: ['2999-06-15T12:00:00Z'] },
  public: { 'post-status': ['published'], visibility: ['public'], published: ['2021-06-15T12:00:00Z'] },
};
const HIDDEN = ['draft', 'private', 'scheduled'];
/** From the first on, each way from one hidden state to another comes once. */
const TOUR = ['private', 'scheduled', 'draft', 'scheduled', 'private', 'draft'];

/** Takes out what shows folded: on a page or in a feed, as a fediverse post, and as a Mastodon status. */
function unfolded(value) {
  if (typeof value === 'string') {
    if (value.startsWith('{')) return unfolded(JSON.parse(value));
    return value.replace(/(<|&lt;)details\b.*?(<|&lt;)\/details(>|&gt;)/gs, '');
  }
  if (typeof value !== 'object' || value === null || Buffer.isBuffer(value)) return value;
  const isFolded = (value.sensitive && value.summary) || value.spoiler_text;
  const folded = isFolded ? ['content', 'contentMap', 'attachment', 'status', 'media_attributes'] : [];
  return Object.entries(value).flatMap(([name, item]) => (folded.includes(name) ? [] : [name, unfolded(item)]));
}

test('nothing of a hidden note gets out, by any route or request', async (t) => {
  const { site, owner, peer, remote, mastodon, bluesky, phone, sent, fetched } = await startWatchedSite(t);
  const { context } = site;
  const file = await saveMedia(context, [await photo({ width: 400, height: 300 })]);
  const secret = new RegExp(`${MARKER}|${file.name.slice(0, 16)}`, 'i');
  const neighbour = await site.publish({ content: 'Open #shared', published: '2021-06-14' });
  await site.publish({ content: 'Later #shared', published: '2021-06-16' });
  const copies = { 'mp-syndicate-to': [mastodon.uid, bluesky.uid] };
  const link = (name) => `${peer.url}/${MARKER}-${name}`;
  const body = {
    content: [`${MARKER} **${MARKER}**[^1]\n\n[^1]: ${MARKER}`],
    photo: [{ value: context.urls.media(file.name), alt: MARKER }],
  };
  const everyField = {
    ...copies,
    ...Object.fromEntries(['name', 'summary', 'location', 'x-own'].map((name) => [name, [MARKER]])),
    ...Object.fromEntries(
      ['bookmark-of', 'syndication', 'video', 'audio', 'read-of'].map((name) => [name, [link(name)]]),
    ),
    content: [`#${MARKER} ${remote.account(MARKER).handle}\n\n${link('card')}\n\n${body.content}`],
    photo: body.photo,
    featured: body.photo,
    category: [MARKER, 'shared'],
    'in-reply-to': [context.urls.note(neighbour.slug), link('reply')],
    pinned: ['true'],
  };
  const edit = (note, changes) =>
    updateNote(context, note.id, { properties: ({ properties }) => ({ ...properties, ...changes }) });
  const rewrite = (note, properties) => updateNote(context, note.id, { properties: () => properties });

  const names = new Set(['2021', '2999', '06', '1', 'latest', 'shared', MARKER, neighbour.slug]);
  async function seen(note) {
    const { slug, id } = findNote(context.db, note.id) ?? note;
    for (const name of [note.slug, slug, String(id), (await site.objectId({ slug }))?.replace(/.*\//, '')])
      if (name) names.add(name);
    return { requests: await sent(), answers: await fetched([...names], QUERY) };
  }
  const leaks = (items, view = (item) => item) =>
    items.flatMap(({ who, ...item }) => {
      const text = JSON.stringify(view(item));
      const at = text.search(secret);
      return at < 0 ? [] : [`${who}: ${text.slice(Math.max(0, at - 150), at + 50)}`];
    });
  async function assertHidden(note, step) {
    const { requests, answers } = await seen(note);
    assert.deepEqual(leaks([...requests, ...answers]), [], step);
  }
  await sent();

  await t.test('from one hidden state to another, in the trash, as a page, rewritten and removed', async () => {
    const note = await site.publish({ ...everyField, ...STATES.draft });
    await assertHidden(note, 'a draft');
    for (const state of TOUR) await assertHidden(await edit(note, STATES[state]), state);
    for (const state of HIDDEN) {
      await edit(note, STATES[state]);
      await assertHidden(await deleteNote(context, note.id), `${state}, trashed`);
      await assertHidden(await undeleteNote(context, note.id), `${state}, restored`);
    }
    await assertHidden(await edit(note, { 'mp-channel': ['pages'] }), 'a page');
    await deleteNote(context, note.id);
    await assertHidden(await edit(note, { ...STATES.public, 'mp-channel': [] }), 'made public in the trash');
    await rewrite(note, { content: ['Harmless words'], ...copies, ...STATES.draft });
    await undeleteNote(context, note.id);
    await assertHidden(await edit(note, STATES.public), 'an earlier version');
    await assertHidden(await edit(note, { content: ['Edited'], visibility: ['unlisted'] }), 'edited');
    await assertHidden(await edit(note, { ...everyField, ...STATES.private }), 'hidden and filled in one edit');
    await assertHidden(await deleteNote(context, note.id), 'deleted');
    await purgeNote(context, note.id);
    await assertHidden(note, 'purged');
  });

  await t.test('in notifications, of which only the encrypted one may tell', async () => {
    for (const state of HIDDEN) {
      const note = await site.publish({ ...everyField, ...STATES[state] });
      phone.messages.length = 0;
      await context.db.write(() => {
        recordResponse(context.db, note.id, response(`${state}-fan`, 'like'));
        recordResponse(context.db, note.id, response(`${state}-friend`, 'reply', `So ${MARKER}!`));
      });
      await remote.account(`${MARKER}3`).write({ content: MARKER, to: [site.actor], cc: [] });
      // The sender's own server is asked for their key.
      const requests = (await sent()).filter(({ who }) => who !== 'remote');
      assert.deepEqual(leaks(requests), [], state);
      assert.deepEqual(
        requests.map(({ who }) => who).sort(),
        ['mail', 'push', 'topic'].flatMap((who) => [who, who, who]),
      );
      assert.equal(phone.messages.filter(({ body }) => body.includes(MARKER)).length, 2);
    }
  });

  await t.test('in a thread: a hidden parent, and a hidden answer with all below it', async () => {
    const { db } = context;
    const { say, answer, setStatus, thread } = conversing(site);
    const first = await site.publish({ content: 'A question', ...STATES.public });
    const served = async (...notes) => {
      await sent();
      const answers = await fetched([...names, ...notes.map(({ slug }) => slug)], QUERY);
      // What has gone out to the fediverse as a reply goes on naming the address of its parent.
      const withoutAddress = ({ who, body }) => ({ who, body: body.replaceAll(`${MARKER}-parent`, '') });
      return leaks(answers.map((each) => (each.who.startsWith('/activitypub/') ? withoutAddress(each) : each)));
    };
    const from = (name) => ({ url: link(name), remoteId: link(name), authorUrl: link('home') });

    const parent = await say(first, MARKER, MARKER, from('parent'));
    const open = await answer(parent, 'In public', { visibility: 'public' });
    await say(first, 'bo', 'Beside', { to: parent });
    assert.notDeepEqual(await served(first, open), []);
    await setStatus(parent, 'pending');
    assert.doesNotMatch(await site.text(`/notes/${first.slug}`), secret);
    // The answer's own link has to stay for its Webmention.
    assert.doesNotMatch((await site.text(`/notes/${open.slug}`)).replace(/<p class="context".*?<\/p>/, ''), secret);
    await setStatus(parent, 'rejected');
    assert.deepEqual(await served(first, open), [], 'rejected');
    await db.write(() => removeResponse(db, parent));
    assert.deepEqual(await served(first, open), [], 'removed');
    assert.deepEqual(await thread(first), ['*In public', 'Beside']);

    const asked = await say(first, 'cy', 'Why', { url: `${peer.url}/why` });
    const middle = await answer(asked, MARKER, { published: STATES.public.published });
    const last = await answer(await say(middle, MARKER, `${MARKER}2`, from('below')), 'At last');
    assert.notDeepEqual(await served(first, last), []);
    for (const state of [...HIDDEN, 'trashed']) {
      await (state === 'trashed' ? deleteNote(context, middle.id) : edit(middle, STATES[state]));
      assert.deepEqual(await served(first, last), [], state);
    }
    for (const { id } of [first, open]) await deleteNote(context, id);
  });

  await t.test('in a private answer, of which only its recipient learns', async () => {
    const bob = remote.account('bob');
    const inReplyTo = await site.objectId(neighbour);
    await bob.write({ id: `${bob.id}/${MARKER}`, content: MARKER, inReplyTo, to: [site.actor] });
    const served = async () =>
      (await fetched([...names], QUERY)).filter(({ who }) => /^\/(activitypub|nodeinfo|feed)/.test(who));
    await sent();
    const before = await served();
    const words = `${MARKER} #${MARKER} ${remote.account('fan').handle}\n\n${link('card')}`;
    await sendAnswer(owner, answerRoute(site, 'message'), words, { warning: MARKER, visibility: 'public' });
    const [{ path, body: create }, ...others] = await sent();
    assert.deepEqual([path, create.to, others], ['/users/bob/inbox', [bob.id], []]);
    assert.match(create.object.content, secret);
    const bodies = (answers) => answers.map(({ body }) => body);
    assert.deepEqual(bodies(await served()), bodies(before));
    assert.deepEqual(leaks(await fetched([...names, create.object.id.replace(/.*\//, '')], QUERY)), []);
  });

  await t.test('behind a warning', async () => {
    const labels = [
      { 'content-warning': ['Spoiler'] },
      { sensitive: ['true'] },
      { sensitive: ['true'], name: ['Title'] },
    ];
    for (const label of labels) {
      const note = await site.publish({
        ...body,
        ...copies,
        ...label,
        ...STATES.public,
        category: 'shared',
        pinned: 'true',
      });
      const { requests, answers } = await seen(note);
      assert.notDeepEqual(leaks(answers), []);
      // Mastodon takes a photo before the status that folds it.
      const told = requests.filter(({ line }) => line !== 'POST /api/v2/media');
      assert.deepEqual(leaks([...told, ...answers], unfolded), [], JSON.stringify(label));
      await deleteNote(context, note.id);
    }
  });

  await t.test('in a fold of the text', async () => {
    const folded = `${MARKER} #${MARKER} ![${MARKER}](${context.urls.media(file.name)}) ${remote.account(`${MARKER}2`).handle}`;
    const fold = `<details><summary>Spoiler</summary>\n\n${folded}\n\n</details>`;
    for (const more of [
      { content: [fold] },
      { content: [`Who?\n\n${fold}`], photo: body.photo },
      { name: ['Title'], content: [fold] },
    ]) {
      const note = await site.publish({ ...more, ...copies, ...STATES.public, pinned: 'true' });
      const { requests, answers } = await seen(note);
      assert.notDeepEqual(leaks(answers), []);
      assert.deepEqual(leaks([...requests, ...answers], unfolded), [], JSON.stringify(more));
      await deleteNote(context, note.id);
    }
  });

  await t.test('in public it does get everywhere, and once hidden it is served nowhere', async () => {
    const note = await site.publish({ ...everyField, 'in-reply-to': [], ...STATES.public }, { slug: 'was-open' });
    const { requests, answers } = await seen(note);
    const reached = new Set(leaks([...requests, ...answers]).map((line) => line.replace(/: .*/s, '')));
    const expected = 'peer remote mastodon bluesky / /feed.json /tags /photos /search?q=zqx /activitypub/outbox/latest';
    assert.deepEqual(
      expected.split(' ').filter((who) => !reached.has(who)),
      [],
    );
    for (const state of [...HIDDEN, 'trashed']) {
      await seen(await edit(note, STATES.public));
      await (state === 'trashed' ? deleteNote(context, note.id) : edit(note, STATES[state]));
      assert.deepEqual(leaks((await seen(note)).answers), [], state);
    }
  });
});
