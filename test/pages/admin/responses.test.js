import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'cheerio';
import { currentGeneration } from '../../../dist/base/db/generation.js';
import { recordResponse, withdrawAccount, withdrawResponse } from '../../../dist/core/responses/from-accounts.js';
import { recordPageResponse } from '../../../dist/core/responses/from-pages.js';
import { approveResponses, setDomainRule } from '../../../dist/core/responses/moderation.js';
import { MAX_MESSAGES, recordMessage } from '../../../dist/core/responses/private-messages.js';
import { MAX_PENDING_REACTIONS } from '../../../dist/core/responses/record.js';
import { insertResponse, listResponses } from '../../../dist/core/responses/store.js';
import { signIn } from '../../support/owner.js';
import { pressButton } from '../../support/peer.js';
import { HOST, response } from '../../support/responses.js';
import { startSite } from '../../support/site.js';

test('responses from accounts', async (t) => {
  const site = await startSite(t);
  const { db } = site.context;
  const owner = await signIn(site);
  let note;
  t.beforeEach(async () => {
    note = await site.publish('Hello');
    await db.write(() => db.run('DELETE FROM mentions'));
  });
  const receive = (...all) => db.write(() => all.map((each) => recordResponse(db, note.id, each).state));
  const open = async (tab = 'pending') => load(await owner.text(`/admin/mentions?status=${tab}`));
  const press = async ($, label) => load(await (await owner.follow(await pressButton(site, owner, $, label))).text());
  const approveAll = () => approveResponses(db, listResponses(db, 'pending', 100));
  async function shown(selector = '.response .e-content') {
    const $ = load(await site.text(`/notes/${note.slug}`));
    return $(selector)
      .toArray()
      .map((element) => $(element).text());
  }

  await t.test('many are approved at once, but not one that changed meanwhile', async () => {
    await receive(
      response('a', 'like'),
      response('a', 'repost'),
      response('b', 'reply', 'One'),
      response('c', 'reply', 'Two'),
    );
    const listed = await open();
    await receive(response('late', 'like'));
    await shown();
    const generation = currentGeneration(db);
    await press(listed, 'Approve all 2 likes');
    assert.deepEqual([await shown('.reactions .p-name'), await shown()], [['a', 'a'], []]);
    const stale = await open();
    await receive(response('c', 'reply', 'Two', { html: 'Rude' }));
    const read = stale('[name=read]')
      .toArray()
      .map((input) => input.attribs.value);
    const answer = await owner.follow(await owner.post('/admin/mentions/approve', { read }));
    assert.match(await answer.text(), /Approved 2 of 3/);
    assert.deepEqual(await shown(), ['One']);
    assert.equal(currentGeneration(db), generation, 'other pages keep their cache');
  });

  await t.test('a rule for an account leaves its neighbours alone', async () => {
    await receive(response('friend', 'reply', 'One'));
    assert.match((await open())('.mention a.button').attr('href'), /^\/admin\/answer\?response=\d+&back=/);
    await press(await open(), 'Trust account');
    await receive(response('friend', 'reply', 'Two'), response('other', 'reply', 'Three'));
    assert.deepEqual(await shown(), ['One', 'Two']);
    const blocked = await press(await open(), 'Block account');
    assert.deepEqual(await receive(response('other', 'reply', 'Four')), ['skipped']);
    assert.equal(blocked('.domains li').length, 2);
    assert.equal((await press(await press(blocked, 'Remove'), 'Remove'))('.domains li').length, 0);
  });

  await t.test('the setting shows likes at once, and never words', async () => {
    await press(await open(), 'Show them at once');
    await receive(response('a', 'like'), response('a', 'reply', 'Words'));
    assert.deepEqual([await shown('.reactions .p-name'), await shown()], [['a'], []]);
    await press(await open(), 'Let them wait');
    await receive(response('b', 'like'));
    assert.deepEqual(await shown('.reactions .p-name'), ['a']);
  });

  await t.test('a private message is for the owner alone, whoever is trusted', async () => {
    await db.write(() => recordMessage(db, note.id, response('a', 'reply', 'Psst')));
    await setDomainRule(db, 'social.example', 'trusted');
    const $ = await open('private');
    assert.equal($('.mention .e-content').text(), 'Psst');
    assert.doesNotMatch($('.mention').text(), /Approve|Reply/);
    assert.deepEqual(await shown(), []);
    assert.equal((await press(await press($, 'Remove'), 'Delete'))('.mention').length, 0);
  });

  await t.test('only its author withdraws one, and a deleted account takes all of its own', async () => {
    const first = response('a', 'reply', 'One');
    await receive(first, response('a', 'reply', 'Two'), response('b', 'reply', 'Three'));
    await approveAll();
    await db.write(() => withdrawResponse(db, `${HOST}/users/b`, first.remoteId));
    assert.deepEqual(await shown(), ['One', 'Two', 'Three']);
    await db.write(() => withdrawAccount(db, first.account));
    assert.deepEqual(await shown(), ['Three']);
  });

  await t.test('what comes by several ways shows once, and a claim hides nothing that is approved', async () => {
    const page = (url, html, aliases, changes) => ({
      ...{ type: 'reply', rsvp: null, authorName: 'a', authorUrl: '', title: '', publishedAt: null },
      ...{ url, source: url, target: 'https://blog.example/', html, aliases, receivedAt: Date.now(), ...changes },
    });
    const send = (...pages) => db.write(() => pages.map((each) => recordPageResponse(db, note.id, each)));
    const copy = `${HOST}/@a/One`;
    await send(page('https://a.example/1', 'Own', [copy]));
    await approveAll();
    await send(
      page('https://bridge.example/1', 'Bridged', [copy]),
      page('https://stranger.example/', 'Fake', ['https://a.example/1']),
    );
    await approveAll();
    assert.deepEqual(await shown(), ['Own']);

    const like = response('a', 'like');
    await send(page('https://bridge.example/2', '', [], { type: 'like', authorUrl: like.authorUrl }));
    await send(page(`${HOST}/notes/liked`, '', [], { type: 'like', authorUrl: like.authorUrl }));
    const again = [
      response('a', 'like', '', { via: 'mastodon', remoteId: 'x' }),
      response('a', 'reply', 'One', { via: 'mastodon' }),
    ];
    assert.deepEqual(await receive(like, response('a', 'reply', 'One'), ...again), [
      'done',
      'done',
      'skipped',
      'skipped',
    ]);
    await approveAll();
    assert.deepEqual([await shown(), await shown('.reactions .p-name')], [['One'], ['a']]);
  });

  await t.test('a flood of likes has a limit of its own, and leaves room for words', async () => {
    const like = response('a', 'like');
    await db.write(() => {
      for (let n = 1; n < MAX_PENDING_REACTIONS; n++)
        insertResponse(db, note.id, { ...like, url: `${HOST}/${n}`, remoteId: '' }, 'pending');
    });
    assert.deepEqual(await receive(like, response('b', 'like'), response('c', 'reply', 'Hi')), [
      'done',
      'failed',
      'done',
    ]);
  });

  await t.test('one account cannot fill the private messages', async () => {
    const message = response('a', 'reply', 'Psst');
    const send = (changes) => recordMessage(db, null, { ...message, ...changes }).state;
    const states = await db.write(() => [
      ...Array.from({ length: MAX_MESSAGES.perAccount + 1 }, (_, n) => send({ remoteId: `m${n}` })).slice(-2),
      send({ account: 'other' }),
    ]);
    assert.deepEqual(states, ['done', 'failed', 'done']);
  });

  await t.test('comments that differ only in their fragment are two', async () => {
    await receive(...['One', 'Two'].map((words) => response('a', 'reply', words, { url: `${HOST}/post#${words}` })));
    await approveAll();
    assert.deepEqual(await shown(), ['One', 'Two']);
  });

  await t.test('words behind a warning are folded', async () => {
    await receive(response('a', 'reply', 'Ending', { warning: '<Spoiler>' }));
    await approveAll();
    assert.deepEqual([await shown('details summary'), await shown('details .e-content')], [['<Spoiler>'], ['Ending']]);
  });
});
