import assert from 'node:assert/strict';
import { test } from 'node:test';
import { findNote } from '../../../dist/core/notes/store.js';
import { deleteNote, purgeNote, undeleteNote, updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { rebuildNote } from '../../../dist/core/notes/writing/rebuild.js';
import { updateSiteSettings } from '../../../dist/core/update-settings.js';
import { ACTIVITY_JSON, isSigned, PUBLIC, startFederatedSite, startRemote } from '../../support/fediverse.js';
import { photo, video } from '../../support/images.js';
import { saveMedia } from '../../support/media.js';
import { jobsOf } from '../../support/peer.js';
import { importNote } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

const types = (activities) => activities.map(({ type }) => type);

test('what followers are sent', async (t) => {
  const site = await startFederatedSite(t);
  const { context, publish } = site;
  const { db } = context;
  const [home, other] = [await startRemote(t, site), await startRemote(t, site)];
  const edit = (note, changes) =>
    updateNote(context, note.id, { properties: ({ properties }) => ({ ...properties, ...changes }) });
  const followers = `${site.url}/activitypub/followers`;
  const carol = other.account('carol');
  for (const name of ['bob', 'bea']) await home.account(name).follow();
  assert.deepEqual((await home.news()).map(({ type, path }) => `${type} ${path}`).sort(), [
    'Accept /users/bea/inbox',
    'Accept /users/bob/inbox',
  ]);

  await t.test('a note goes once to a shared inbox, signed, as it is served', async () => {
    const note = await publish({ content: 'Tea & *cake* #Kuchen', category: 'slow mornings', lang: 'de' });
    const request = await waitFor(() => home.deliveries()[0]);
    assert.ok(isSigned(request, (await site.json(site.actor)).publicKey.publicKeyPem));
    const [{ type, path, object, to, cc }, ...more] = await home.news();
    assert.deepEqual([type, path, to, cc, more], ['Create', '/inbox', [PUBLIC], [followers], []]);
    assert.equal(object.id, await site.objectId(note));
    assert.match(
      object.content,
      /^<p[^>]*>Tea &amp; <em>cake<\/em> <a [^>]*class="mention hashtag"[^>]*>#Kuchen<\/a><\/p>$/,
    );
    assert.deepEqual([object.type, object.summary, object.url], ['Note', undefined, `${site.url}/notes/${note.slug}`]);
    assert.deepEqual(object.contentMap, { de: object.content });
    assert.deepEqual(
      object.tag.map(({ name }) => name),
      ['#SlowMornings', '#Kuchen'],
    );
    const { '@context': _, ...served } = await site.json(object.id);
    assert.deepEqual(served, object);
  });

  await t.test('each kind of note goes as what it is', async () => {
    const [picture, film] = [await saveMedia(context, [await photo()]), await saveMedia(context, [video()])];
    await publish({ name: 'On <tea>', content: 'Long words.' });
    await publish({
      content: 'Look',
      photo: { value: context.urls.media(picture.name), alt: 'A "red" wall' },
      video: context.urls.media(film.name),
    });
    await publish({ name: 'Finale', content: 'She did it', 'content-warning': 'Spoilers & <more>' });
    await publish({ content: '| a | b |\n|---|---|\n| 1 | 2 |', visibility: 'unlisted' });
    const objects = (await home.news()).map(({ object }) => object);
    const [article, media, warned, unlisted] = objects.sort(
      (a, b) => Number.parseInt(a.id.split('/').pop(), 10) - Number.parseInt(b.id.split('/').pop(), 10),
    );
    assert.deepEqual(
      [article.type, article.name, article.summary, article.content],
      ['Note', undefined, undefined, '<p><strong>On &lt;tea&gt;</strong></p><p>Long words.</p>'],
    );
    assert.deepEqual(
      media.attachment.map(({ mediaType, name }) => [mediaType, name]),
      [
        ['image/jpeg', 'A "red" wall'],
        ['video/mp4', undefined],
      ],
    );
    assert.match(media.content, /^<p[^>]*>Look<\/p>$/);
    assert.equal((await fetch(media.attachment[0].url)).status, 200);
    assert.deepEqual([warned.type, warned.summary, warned.sensitive], ['Note', 'Spoilers & <\u2060more>', true]);
    assert.match(warned.content, /^<p><strong>Finale<\/strong><\/p><p[^>]*>She did it<\/p>$/);
    assert.deepEqual([unlisted.to, unlisted.cc], [[followers], [PUBLIC]]);
    assert.match(unlisted.content, /<p>a \| b<br>1 \| 2<\/p>/);
    assert.deepEqual(unlisted.interactionPolicy.canQuote.automaticApproval, [site.actor]);
    assert.ok(!JSON.stringify(await site.json('/activitypub/outbox/latest')).includes(unlisted.id));
  });

  await t.test('edits, pins, hiding, restoring and deleting follow, and a withdrawn id is not used again', async () => {
    const note = await publish({ content: 'One', pinned: true });
    const [create, add] = await home.news();
    const { id } = create.object;
    assert.deepEqual([add.type, add.object, add.target], ['Add', id, `${site.url}/activitypub/featured`]);
    assert.deepEqual((await site.json(add.target)).orderedItems, [id]);

    await updateNote(context, note.id, {
      slug: 'renamed',
      properties: () => ({ ...note.properties, content: ['Two'], pinned: [] }),
    });
    const [update, remove] = await home.news();
    assert.deepEqual([update.type, update.object.id, remove.type], ['Update', id, 'Remove']);
    assert.ok(update.object.content.includes('Two') && update.object.updated > update.object.published);
    await edit(note, { syndication: ['https://copies.example/1'] });
    assert.deepEqual(await home.news(), []);

    await edit(note, { visibility: ['private'] });
    assert.deepEqual(
      (await home.news()).map(({ type, object }) => [type, object.id]),
      [['Delete', id]],
    );
    await edit(note, { visibility: ['public'] });
    const [again] = await home.news();
    assert.ok(again.type === 'Create' && again.object.id !== id);
    await deleteNote(context, note.id);
    await purgeNote(context, note.id);
    assert.deepEqual(
      (await home.news()).map(({ type, object }) => [type, object.id]),
      [['Delete', again.object.id]],
    );
    for (const gone of [id, again.object.id]) assert.equal((await fetch(gone)).status, 410);
  });

  await t.test(
    'private notes, drafts, pages, imports and re-rendering send nothing; a scheduled note waits',
    async () => {
      const hidden = await publish({ content: 'SECRET', visibility: 'private' });
      await deleteNote(context, hidden.id);
      await undeleteNote(context, hidden.id);
      await publish({ content: 'SECRET', 'post-status': 'draft' });
      await publish({ content: 'SECRET', name: 'About', 'mp-channel': 'pages' });
      const later = await publish({ content: 'SECRET', published: '2999-01-01T00:00:00Z' });
      const old = await importNote(
        context,
        { properties: { content: ['From 2011'], published: ['2011-01-01T00:00:00Z'] } },
        { key: 'old' },
      );
      await edit(old, { content: ['From 2011, mended'] });
      await db.write(() => db.run("UPDATE notes SET html = '' WHERE id = 1"));
      assert.ok(await rebuildNote(context, findNote(db, 1)));
      assert.deepEqual(await home.news(), []);
      const outbox = await site.text('/activitypub/outbox/latest');
      assert.ok(outbox.includes('From 2011, mended') && !outbox.includes('SECRET'));
      for (const guess of [hidden.id, old.id, hidden.slug])
        assert.equal((await site.request(`/activitypub/notes/${guess}`)).status, 404);

      await deleteNote(context, old.id);
      await undeleteNote(context, old.id);
      assert.deepEqual(types(await home.news()), ['Delete']);
      await edit(later, { content: ['Now'], published: [new Date(Date.now() + 500).toISOString()] });
      await waitFor(() => home.deliveries().length > 0);
      assert.deepEqual(types(await home.news()), ['Create']);
    },
  );

  await t.test('a reply, a mention, a like and a repost reach an account that does not follow', async () => {
    const post = other.serve(carol.note({ content: 'Hello' }));
    const page = `${other.url}/@carol/1`;
    other.documents['/@carol/1'] = {
      headers: { 'content-type': 'text/html' },
      body: `<link href="${post.id}" rel=alternate type="${ACTIVITY_JSON}">`,
    };
    other.documents['/users/nobody'] = 404;
    const dan = other.account('dan');
    await publish({ content: `Yes, ${dan.handle} and ${other.account('nobody').handle}`, 'in-reply-to': page });
    await waitFor(() => other.deliveries().length > 0);
    const { publicKeyPem } = (await site.json(site.actor)).publicKey;
    assert.ok(
      other.requests
        .filter(({ path }) => path.startsWith('/users/'))
        .every((request) => isSigned(request, publicKeyPem)),
    );
    const [{ object }, ...more] = await other.news();
    assert.deepEqual([object.inReplyTo, object.cc, more], [post.id, [followers, carol.id, dan.id], []]);
    assert.deepEqual(
      object.tag.map(({ name, href }) => [name, href]),
      [
        [carol.handle, carol.id],
        [dan.handle, dan.id],
      ],
    );
    assert.ok(object.content.includes(`href="${other.url}/@dan"`) && !object.content.includes('In reply to'));
    assert.deepEqual(types(await home.news()), ['Create']);

    const notes = [await publish({ 'like-of': page }), await publish({ 'repost-of': post.id })];
    const sent = await other.news();
    assert.deepEqual(sent.map(({ type, object }) => [type, object]).sort(), [
      ['Announce', post.id],
      ['Like', post.id],
    ]);
    assert.deepEqual(types(await home.news()), ['Announce']);
    for (const { id } of notes) await deleteNote(context, id);
    assert.deepEqual(
      (await other.news()).map(({ type, object }) => [type, object.id]).sort(),
      sent.map(({ id }) => ['Undo', id]).sort(),
    );
    assert.deepEqual(types(await home.news()), ['Undo']);
  });

  await t.test('a response to a web page is a note with a link, and a thread holds together', async () => {
    other.documents['/blog'] = { headers: { 'content-type': 'text/html' }, body: 'A blog' };
    await publish({ 'like-of': `${other.url}/blog` });
    const first = await publish({ content: 'Well said', 'in-reply-to': `${other.url}/blog` });
    const [{ object }, ...more] = await home.news();
    assert.deepEqual([object.inReplyTo, object.content.includes(`${other.url}/blog`), more], [undefined, true, []]);
    await publish({ content: 'And more', 'in-reply-to': `${site.url}/notes/${first.slug}` });
    assert.equal((await home.news())[0].object.inReplyTo, object.id);
  });

  await t.test('an answer to a private message goes to its author alone, or nowhere', async () => {
    const { activity } = await carol.write({ content: 'Psst', to: [site.actor], cc: [], url: `${other.url}/@carol/2` });
    const answer = await publish({
      content: `WHISPER ${home.account('bob').handle}`,
      'in-reply-to': activity.object.url,
    });
    const [{ path, object }] = await other.news();
    assert.deepEqual(
      [path, object.to, object.cc, object.inReplyTo],
      ['/users/carol/inbox', [carol.id], [], activity.object.id],
    );
    await publish({ content: 'WHISPER on', 'in-reply-to': `${site.url}/notes/${answer.slug}` });
    assert.deepEqual((await other.news())[0].to, [carol.id]);

    await publish({ 'repost-of': activity.object.id });
    await publish({ content: 'WHISPER', 'in-reply-to': `${other.url}/@carol/not-shown` });
    assert.deepEqual([await other.news(), await home.news()], [[], []]);
    assert.ok(jobsOf(site).some(({ state, result }) => state === 'failed' && /private or gone/.test(result)));
    assert.equal((await fetch(object.id)).status, 404);
    const outbox = await site.text('/activitypub/outbox/latest');
    assert.ok(!outbox.includes('WHISPER') && !outbox.includes(activity.object.id));
  });

  await t.test('a change of the settings updates the actor', async () => {
    await updateSiteSettings(context.db, {
      name: 'Ada’s <notes>',
      description: 'Tea & <b>',
      links: ['https://code.example/ada'],
    });
    await waitFor(() => home.deliveries().length > 0);
    const [{ type, object }, ...more] = await home.news();
    assert.deepEqual(
      [type, object.name, object.summary, more],
      ['Update', 'Ada’s <notes>', '<p>Tea &amp; &lt;b&gt;</p>', []],
    );
    assert.deepEqual(
      object.attachment.map(({ name }) => name),
      ['Website', 'code.example'],
    );
  });

  await t.test('the outbox pages through every public note once', async () => {
    const before = await site.json('/activitypub/outbox');
    for (let n = 0; n < 45; n++)
      await importNote(
        context,
        { properties: { content: [`Old ${n}`], published: ['2010-01-01T00:00:00Z'] } },
        { key: `n${n}` },
      );
    const { first, totalItems } = await site.json('/activitypub/outbox');
    const items = [];
    for (let url = first; url; ) {
      const page = await site.json(url);
      assert.equal(page.id, url);
      items.push(...page.orderedItems.filter(({ object }) => object.content?.includes('Old ')));
      url = page.next;
    }
    assert.deepEqual(
      [items.length, new Set(items.map(({ id }) => id)).size, totalItems - before.totalItems],
      [45, 45, 45],
    );
  });
});
