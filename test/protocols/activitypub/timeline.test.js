import assert from 'node:assert/strict';
import { rmSync, writeFileSync } from 'node:fs';
import test from 'node:test';
import { storeDomainRule } from '../../../dist/core/responses/domains.js';
import { latestPosts } from '../../../dist/protocols/activitypub/incoming/timeline/outbox.js';
import { readPost } from '../../../dist/protocols/activitypub/incoming/timeline/post.js';
import { actorDocument, PUBLIC, startRemote } from '../../support/fediverse.js';
import { withAccounts } from '../../support/followed-accounts.js';
import { waitFor } from '../../support/wait.js';

test('only what a followed account sends to its followers reaches the timeline, and none of it our database', async (t) => {
  const { site, context, remote, followed, posts } = await withAccounts(t);
  const bob = await followed('bob');
  const rows = () =>
    ['fediverse_received', 'fediverse_accounts', 'people'].map(
      (table) => context.db.all(`SELECT 1 FROM ${table}`).length,
    );
  const before = rows();
  await bob.create({ content: 'Public' });
  await bob.create({ content: 'Followers', to: [`${bob.id}/fans`], cc: [] });
  const eve = remote.account('eve');
  await eve.send({ type: 'Create', object: eve.note({ content: 'Stranger', cc: [] }) });
  assert.deepEqual(rows(), before);
  await bob.create({ content: 'Direct', to: [site.actor, eve.id], cc: [] });
  await bob.create({ content: 'Naming us', to: [`${bob.id}/followers`], cc: [site.actor] });
  await bob.send({ type: 'Create', object: bob.post({ content: 'Forged', attributedTo: eve.id }) });
  assert.deepEqual(
    (await posts()).map(({ html, isPrivate }) => [html, isPrivate]),
    [
      ['Naming us', true],
      ['Followers', true],
      ['Public', false],
    ],
  );
  assert.equal(context.db.all('SELECT 1 FROM private_messages').length, 2);
});

test('edits and deletions take effect in whatever order they come, and only from the author', async (t) => {
  const { followed, texts, posts } = await withAccounts(t);
  const [bob, eve] = [await followed('bob'), await followed('eve')];
  const post = await bob.create({ content: 'One' });
  const edit = (content, minute, more) =>
    bob.send({ type: 'Update', object: { ...post, content, updated: `2026-01-01T00:0${minute}:00Z`, ...more } });
  await edit('Three', 3);
  await edit('Two', 2);
  await bob.send({ type: 'Create', object: post });
  await eve.send({
    type: 'Update',
    object: { ...post, attributedTo: eve.id, content: 'Eve', updated: '2027-01-01T00:00:00Z' },
  });
  await eve.send({ type: 'Delete', object: post.id });
  assert.deepEqual(await texts(), ['Three']);
  await bob.send({ type: 'Delete', object: { id: post.id, type: 'Tombstone' } });
  await bob.send({ type: 'Create', object: post });
  assert.deepEqual(await texts(), []);

  const options = (totalItems) => [{ name: 'Tea', replies: { totalItems } }];
  const poll = await bob.create({ type: 'Question', content: 'Which?', oneOf: options(0) });
  await bob.send({ type: 'Update', object: { ...poll, oneOf: options(7), updated: '2026-01-01T00:00:00Z' } });
  const [{ poll: counted, editedAt }] = await posts();
  assert.deepEqual([counted.options, editedAt], [[{ name: 'Tea', votes: 7 }], undefined]);
});

test('a boost is what its origin says, and goes with its undoing or the deletion that is passed on', async (t) => {
  const { site, context, followed, texts, posts } = await withAccounts(t);
  const [bob, far, blocked] = [await followed('bob'), await startRemote(t, site), await startRemote(t, site)];
  await context.db.write(() => storeDomainRule(context.db, blocked.host, 'blocked'));
  const ida = far.account('ida');
  const boost = (object) => bob.send({ type: 'Announce', to: [PUBLIC], object });
  const [real, other] = ['Real', 'Other'].map((content) => far.serve(ida.note({ content })));
  const first = await boost({ ...real, content: 'Forged' });
  await boost(ida.note({ content: 'Made up' }));
  await boost(far.serve(ida.note({ content: 'Private', to: [`${ida.id}/followers`], cc: [] })).id);
  await boost(far.serve(ida.note({ content: 'Borrowed name', attributedTo: bob.id })).id);
  await boost(blocked.serve(blocked.account('troll').note({ content: 'Blocked' })).id);
  assert.deepEqual(
    (await posts()).map(({ html, author }) => [html, author.handle]),
    [['Real', ida.handle]],
  );
  assert.deepEqual([blocked.requests, context.db.all('SELECT id FROM fediverse_accounts')], [[], [{ id: bob.id }]]);

  await boost(other.id);
  await bob.undo(first);
  assert.deepEqual(await texts(), ['Other']);
  const passOn = () => bob.send({ id: ida.newId(), actor: ida.id, type: 'Delete', object: other.id });
  await passOn();
  assert.deepEqual(await texts(), ['Other']);
  far.documents[new URL(other.id).pathname] = 410;
  await passOn();
  assert.deepEqual(await texts(), []);
});

test("a forum's new topics come, and its votes and comments do not", async (t) => {
  const { remote, followed, posts } = await withAccounts(t);
  const [forum, ida] = [await followed('birds'), remote.account('ida')];
  const topic = remote.serve(
    ida.note({ type: 'Page', name: 'Herons', attachment: [{ type: 'Link', href: 'https://a.example/' }] }),
  );
  const comment = remote.serve(ida.note({ content: 'Nice', inReplyTo: topic.id }));
  for (const [type, object] of [
    ['Like', comment.id],
    ['Create', comment],
    ['Create', topic],
  ])
    await forum.send({ type: 'Announce', object: { id: ida.newId(), type, actor: ida.id, object } });
  await forum.send({ type: 'Announce', object: topic.id });
  assert.deepEqual(
    (await posts()).map(({ title, link }) => [title, link]),
    [['Herons', 'https://a.example/']],
  );
});

test('what a post answers and quotes shows, unless it is private or the quote was not allowed', async (t) => {
  const { site, remote, followed, posts } = await withAccounts(t);
  const [bob, ida] = [await followed('bob'), remote.account('ida')];
  const hers = (content, more) => remote.serve(ida.note({ content, cc: [], ...more })).id;
  const guarded = hers('Guarded', { interactionPolicy: { canQuote: { manualApproval: [PUBLIC] } } });
  const stamped = bob.newId();
  const stamp = remote.serve({ id: ida.newId(), interactingObject: stamped, interactionTarget: guarded }).id;
  const secret = hers('Secret', { to: [`${ida.id}/followers`] });
  const open = hers('Open');
  const cases = [
    [{ inReplyTo: open }, 'Open'],
    [{ inReplyTo: await site.objectId(await site.publish('Mine')) }, '<p>Mine</p>'],
    [{ inReplyTo: secret }, undefined],
    [{ inReplyTo: secret, to: [`${bob.id}/followers`] }, 'Secret'],
    [{ inReplyTo: hers('Direct', { to: [site.actor] }), to: [`${bob.id}/followers`] }, undefined],
    [{ inReplyTo: ida.newId() }, undefined],
    [{ _misskey_quote: open, content: `Look<br>RE: <a href="${open}">${open}</a>` }, 'Open'],
    [{ quote: guarded }, undefined],
    [{ quote: guarded, quoteAuthorization: stamp }, undefined],
    [{ quote: guarded, quoteAuthorization: stamp, id: stamped }, 'Guarded'],
  ];
  for (const [more] of cases) await bob.create({ content: 'Look', ...more });
  const shown = (await posts()).reverse();
  assert.deepEqual(
    shown.map(({ parent, quote }) => (parent ?? quote).post?.html),
    cases.map(([, html]) => html),
  );
  assert.ok(shown.every(({ html, parent, quote }) => html === 'Look' && (parent ?? quote).url));
});

test('the latest posts are filled in by their dates, and again when the cache is lost', async (t) => {
  const { context, remote, followed, texts } = await withAccounts(t);
  const [author, ida] = [remote.account('bob'), remote.account('ida')];
  const created = (day) => ({
    type: 'Create',
    object: author.note({ content: `Day ${day}`, published: `2026-01-${day}T00:00:00Z` }),
  });
  const named = { type: 'Create', object: remote.serve(created(12).object).id };
  const boost = {
    id: author.newId(),
    type: 'Announce',
    published: '2026-01-13T00:00:00Z',
    object: remote.serve(ida.note({ content: 'Hers' })).id,
  };
  const first = remote.serve({ id: `${author.id}/outbox/1`, orderedItems: [created(14), boost, named] }).id;
  remote.serve({ ...actorDocument(remote.url, 'bob'), outbox: remote.serve({ id: `${author.id}/outbox`, first }).id });
  assert.deepEqual(
    (await latestPosts(context, author.id)).map(({ html }) => html),
    ['Day 14', 'Day 12'],
  );
  const bob = await followed('bob');
  for (const round of [1, 2]) {
    await waitFor(async () => (await texts()).length === 3, `round ${round}`);
    assert.deepEqual(await texts(), ['Day 14', 'Hers', 'Day 12']);
    rmSync(context.config.readerDir, { recursive: true, maxRetries: 5 });
  }
  assert.equal((await bob.write({ content: 'Still taken' })).status, 202);
});

test('a thread that was written within one second is filled in in its order', async (t) => {
  const { remote, followed, texts } = await withAccounts(t);
  const author = remote.account('bob');
  const orderedItems = ['Third', 'Second', 'First'].map((content) => ({
    type: 'Create',
    object: author.note({ content, published: '2026-01-12T00:00:00Z' }),
  }));
  remote.serve({ ...actorDocument(remote.url, 'bob'), outbox: { orderedItems } });
  await followed('bob');
  await waitFor(async () => (await texts()).length === 3);
  assert.deepEqual(await texts(), ['Third', 'Second', 'First']);
});

test('a cache that cannot be opened costs the timeline a post, and the owner no message', async (t) => {
  const { context, followed } = await withAccounts(t);
  const bob = await followed('bob');
  await waitFor(() => {
    try {
      rmSync(context.config.readerDir, { recursive: true, force: true });
      return !writeFileSync(context.config.readerDir, 'In the way');
    } catch {
      return false;
    }
  });
  assert.equal((await bob.write({ content: 'Hello you' })).status, 202);
  assert.equal(context.db.all('SELECT 1 FROM private_messages').length, 1);
});

test("servers' ways of sending media and summaries are read", () => {
  const read = (object) => readPost({ id: 'https://a.example/1', to: [PUBLIC], ...object }, {});
  const file = (height, href, mediaType = 'video/mp4') => ({
    type: 'Link',
    mediaType,
    href: `https://a.example/${href}`,
    height,
  });
  const video = read({
    ...{ type: 'Video', name: 'Tides', mediaType: 'text/markdown', content: 'a <b>\nc', duration: 'PT1M30S' },
    icon: [{ url: 'https://a.example/small.jpg' }, { url: 'https://a.example/large.jpg' }],
    url: [
      file(undefined, 'w', 'text/html'),
      {
        ...file(undefined, 'list', 'application/x-mpegURL'),
        tag: [file(0, 'sound'), file(2160, 'huge'), file(480, 'fit')],
      },
    ],
  });
  const [{ kind, url, posterUrl, seconds }] = video.attachments;
  assert.deepEqual(
    [video.url, video.html, kind, url, posterUrl, seconds],
    [
      'https://a.example/w',
      '<p>a &lt;b&gt;<br>c</p>',
      'video',
      'https://a.example/fit',
      'https://a.example/large.jpg',
      90,
    ],
  );
  const note = read({
    ...{ type: 'Note', summary: 'Food &amp; drink', contentMap: { de: 'Tee :tea:' } },
    attachment: {
      type: 'Document',
      mediaType: 'image/png',
      url: 'https://a.example/a.png',
      name: 'A pot',
      width: 4,
      height: 3,
    },
    tag: { type: 'Emoji', name: ':tea:', icon: { url: 'https://a.example/tea.png' } },
  });
  assert.deepEqual(
    [note.warning, note.language, note.html, note.emoji, note.attachments[0].kind, note.attachments[0].alt],
    ['Food & drink', 'de', 'Tee :tea:', { tea: 'https://a.example/tea.png' }, 'photo', 'A pot'],
  );
  const article = read({ type: 'Article', name: 'On tea', summary: 'A teaser' });
  assert.deepEqual([article.warning, article.html], ['', 'A teaser']);
});
