import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'cheerio';
import { mf2 } from 'microformats-parser';
import { currentGeneration } from '../../../dist/base/db/generation.js';
import { findNode } from '../../../dist/core/conversations/nodes.js';
import { TURNS_PER_PART } from '../../../dist/core/conversations/places.js';
import { deleteNote, undeleteNote, updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { applyDomainRule } from '../../../dist/core/responses/moderation.js';
import { insertResponse, removeResponse } from '../../../dist/core/responses/store.js';
import { startFederatedSite, startRemote } from '../../support/fediverse.js';
import { signIn } from '../../support/owner.js';
import { mention, replyPage, startPeer } from '../../support/peer.js';
import { response } from '../../support/responses.js';
import { startSite } from '../../support/site.js';
import { conversing } from '../../support/threads.js';
import { waitFor } from '../../support/wait.js';

test('a conversation under its first note', async (t) => {
  const site = await startSite(t);
  const { context, publish } = site;
  const { db, urls } = context;
  const { say, answer, setStatus, page, thread } = conversing(site);
  const edit = (note, changes, slug) =>
    updateNote(context, note.id, { properties: ({ properties }) => ({ ...properties, ...changes }), slug });

  await t.test('each turn follows what it answers, and the page is renewed with each', async () => {
    const note = await publish('Tea or coffee?');
    const tea = await say(note, 'bo', 'Tea');
    await say(note, 'cy', 'Coffee');
    const which = await answer(tea, `Which **kind**?${' Do tell.'.repeat(40)}`);
    const whole = `-*Which kind?${' Do tell.'.repeat(40)}`;
    assert.deepEqual(await thread(note), ['Tea', whole, 'Coffee']);
    const green = await say(which, 'bo', 'Green');
    assert.deepEqual(await thread(note), ['Tea', whole, '--Green', 'Coffee']);
    const good = await answer(green.remoteId, 'Good');
    await say(note, 'di', 'Agreed', { to: tea });
    assert.deepEqual(await thread(note), ['Tea', whole, '--Green', '--*Good', '-Agreed', 'Coffee']);
    assert.deepEqual(await thread(which), ['Green', '-*Good']);
    const $ = await page(note);
    assert.equal($('.response .parent').text(), 'In reply to bo', 'only where the parent is not right above');

    const { items } = mf2($.html(), { baseUrl: site.url });
    const { comment, content, ...others } = items[0].properties;
    assert.deepEqual([items.length, content.length, others['in-reply-to']], [1, 1, undefined]);
    assert.deepEqual(
      comment.map(({ properties }) => properties['in-reply-to']?.join()),
      [undefined, tea.url, urls.note(which.slug), green.url, tea.url, undefined],
    );

    const own = await page(good);
    assert.equal(own('.single > .context .u-in-reply-to').text(), 'bo');
    assert.match(own('.link-card').text(), /Green/);
    const [path, anchor] = own('.conversation a').attr('href').split('#');
    assert.deepEqual([path, $(`#${anchor} .e-content`).text().trim()], [`/notes/${note.slug}`, 'Good']);
    assert.doesNotMatch(await site.text('/'), /Do tell|Good/);
  });

  await t.test('a reply may come before its parent, and circles end', async () => {
    const note = await publish('Circles');
    const remoteId = (name) => `https://social.example/${name}`;
    const link = (name, parent) => say(note, name, name, { remoteId: remoteId(name), inReplyTo: remoteId(parent) });
    await link('child', 'parent');
    await link('parent', 'nobody');
    const [, b] = [await link('a', 'b'), await link('b', 'a'), await link('self', 'self')];
    await edit(note, { 'in-reply-to': [b.url] });
    assert.deepEqual(await thread(note), ['parent', '-child', 'a', '-b', 'self']);
    const next = await answer(note, 'Next', { visibility: 'public' });
    await edit(note, { 'in-reply-to': [urls.note(next.slug)] });
    assert.deepEqual((await thread(note)).toSorted(), ['*Next', '-b', '-child', 'a', 'parent', 'self']);
  });

  await t.test('an answer stays when its parent is hidden or removed, and goes with a hidden note', async () => {
    const note = await publish('Gaps');
    const rude = await say(note, 'foe', 'Rude');
    const calm = await answer(rude, 'Calm');
    await say(calm, 'bo', 'Well');
    await answer(calm, 'Merely more');
    for (const status of ['pending', 'rejected']) {
      await setStatus(rude, status);
      assert.deepEqual(await thread(note), ['*Calm', '-Well']);
    }
    await db.write(() => removeResponse(db, rude));
    await edit(calm, { content: ['Calmer'] });
    assert.deepEqual(await thread(note), ['*Calmer', '-Well']);
    await deleteNote(context, calm.id);
    assert.deepEqual(await thread(note), []);
    await undeleteNote(context, calm.id);
    assert.deepEqual(await thread(note), ['*Calmer', '-Well']);
  });

  await t.test('no stranger draws an unlisted note into a thread', async () => {
    const note = await publish('Lure');
    const elsewhere = 'https://far.example/post';
    const aside = await answer(elsewhere, 'Aside');
    const claim = (url, status, aliases) => {
      const said = response('eve', 'reply', 'Mine', { via: 'webmention', url, aliases });
      return db.write(() => insertResponse(db, note.id, { ...said, receivedAt: aside.createdAt + 1 }, status));
    };
    await claim(elsewhere, 'pending');
    await claim('https://eve.example/1', 'approved', [elsewhere]);
    assert.deepEqual(await thread(note), ['Mine']);
    assert.equal(findNode(context, elsewhere).response.url, elsewhere, 'its own address outranks an alias');
  });

  await t.test('an answer finds a response by its alias, also one that came by two ways', async () => {
    const note = await publish('Bridged');
    const original = 'https://social.example/@bo/Twice';
    const bridged = await say(note, 'bo', 'Twice', {
      ...{ via: 'webmention', account: '', remoteId: '', url: 'https://bridge.example/1', aliases: [original] },
    });
    await answer(original, 'By alias');
    await answer(bridged, 'By bridge');
    assert.deepEqual(await thread(note), ['Twice', '-*By alias', '-*By bridge']);
    await say(note, 'bo', 'Twice');
    assert.deepEqual(await thread(note), ['Twice', '-*By alias', '-*By bridge']);
    assert.equal(
      load(await site.text('/'))('.counts')
        .first()
        .text(),
      '3 replies',
    );
  });

  await t.test("a public answer does not lead to an unlisted note's conversation", async () => {
    const note = await publish({ content: 'For friends', visibility: 'unlisted' });
    const open = await answer(await say(note, 'bo', 'Thanks'), 'Gladly', { visibility: 'public' });
    assert.deepEqual(await thread(note), ['Thanks', '-*Gladly']);
    for (const html of [(await page(open)).html(), await site.text('/')]) {
      assert.doesNotMatch(html, /for-friends|>Thanks/);
    }
  });

  await t.test('a chain of any length goes on in further parts', async () => {
    const note = await publish('Endless');
    const chain = Array.from({ length: 2 * TURNS_PER_PART + 1 }, (_, n) =>
      response('bo', 'reply', `${n}`, { remoteId: `urn:${n}`, inReplyTo: `urn:${n - 1}` }),
    );
    await db.write(() => chain.map((said) => insertResponse(db, note.id, said, 'approved')));
    assert.deepEqual(await thread(note, '?responses=3'), [`--${2 * TURNS_PER_PART}`]);
    const last = await answer(chain.at(-1), 'Enough');
    assert.equal((await page(last))('.conversation a').attr('href'), `/notes/endless?responses=3#answer-${last.id}`);
    await thread(note, '?responses=3');
    await say(last, 'bo', 'Never');
    assert.deepEqual(await thread(note, '?responses=3'), [`--${2 * TURNS_PER_PART}`, '--*Enough', '--Never']);
    const $ = await page(note, '?responses=2');
    assert.deepEqual(
      [$('.response').length, $('.pager [rel=prev]').attr('href'), $('.pager [rel=next]').attr('href')],
      [TURNS_PER_PART, '/notes/endless#responses', '/notes/endless?responses=3#responses'],
    );
    assert.equal((await site.request('/notes/endless?responses=4')).status, 404);
    assert.equal((await thread(note, '?responses=x'))[0], '0');
  });

  await t.test('lists count, and a like renews only those that have its note', async () => {
    const note = await publish({ content: 'Counted', category: 'counted' });
    const other = await publish({ content: 'Other', category: 'other' });
    const reply = await answer(await say(note, 'bo', 'One'), 'Two');
    const counts = async (route) =>
      load(await site.text(route))('.counts')
        .first()
        .text();
    assert.deepEqual([await counts('/tags/counted'), await counts('/tags/other')], ['2 replies', '']);

    const generation = currentGeneration(db);
    // No cache hears of this, so it shows which lists are built anew.
    await db.write(() => db.run("UPDATE notes SET html = 'Rebuilt' WHERE id = ?", other.id));
    await say(note, 'cy', '', { type: 'like' });
    await say(note, 'di', '', { type: 'like', status: 'pending' });
    await say(reply, 'bo', 'Three');
    await say(reply, 'bo', '', { type: 'like' });
    assert.equal(await counts('/tags/counted'), '3 replies · 1 like');
    assert.doesNotMatch(await site.text('/tags/other'), /Rebuilt/);
    assert.equal(currentGeneration(db), generation);
    const list = await (await signIn(site)).get('/admin/notes');
    assert.match(await list.text(), />3 replies · 1 like</);
  });
});

test('the fediverse and Webmentions say what they answer', async (t) => {
  const site = await startFederatedSite(t);
  const { db, urls } = site.context;
  const { answer, thread } = conversing(site);
  const [remote, peer] = [await startRemote(t, site), await startPeer(t)];
  await db.write(() => [remote, peer].map(({ host }) => applyDomainRule(db, host, 'trusted')));
  const note = await site.publish('Hello');
  const write = async (name, content, inReplyTo) =>
    (await remote.account(name).write({ content, inReplyTo })).activity.object.id;

  const first = await write('bo', 'First', await site.objectId(note));
  await write('cy', 'Beside', await site.objectId(note));
  await write('di', 'Below', first);
  assert.deepEqual(await thread(note), ['First', '-Below', 'Beside']);

  const own = await answer(first, 'Mine');
  const [target, ownTarget] = [urls.note(note.slug), urls.note(own.slug)];
  const naming = (...parents) => parents.map((url) => `<a class="u-in-reply-to" href="${url}">re</a>`).join('');
  peer.pages['/nested'] = replyPage(target, 'Nested').replace('<div', `${naming(first)}<div`);
  peer.pages['/both'] = replyPage(target, 'Both').replace('<div', `${naming(ownTarget)}<div`);
  await mention(site, `${peer.url}/nested`, target);
  for (const each of [ownTarget, target]) await mention(site, `${peer.url}/both`, each);
  await waitFor(() => db.all("SELECT 1 FROM mentions WHERE via = 'webmention'").length === 3);
  assert.deepEqual(await thread(note), ['First', '-Below', '-*Mine', '--Both', '-Nested', 'Beside']);
});
