import assert from 'node:assert/strict';
import test from 'node:test';
import { endFailure, reportFailure } from '../../../dist/core/activity/failures.js';
import { describeEvent } from '../../../dist/core/activity/news.js';
import { MAX_EVENTS, watchActivity } from '../../../dist/core/activity/record.js';
import { SHOWN, selectEvents } from '../../../dist/core/activity/store.js';
import { exportedResponse, restoreResponse } from '../../../dist/core/responses/exported.js';
import { recordResponse, withdrawAccount, withdrawResponse } from '../../../dist/core/responses/from-accounts.js';
import { recordPageResponse } from '../../../dist/core/responses/from-pages.js';
import { applyAccountRule, approveResponses, rejectResponse } from '../../../dist/core/responses/moderation.js';
import { recordMessage, removeMessagesWhere } from '../../../dist/core/responses/private-messages.js';
import { MAX_PENDING } from '../../../dist/core/responses/record.js';
import { listResponses } from '../../../dist/core/responses/store.js';
import { response } from '../../support/responses.js';
import { openSite } from '../../support/site.js';

const standingNews = (db) =>
  selectEvents(db, `WHERE ${SHOWN} AND NOT is_mended ORDER BY id`, {}).map((event) => ({
    id: event.id,
    ...describeEvent(db, event),
  }));

async function watchedSite(t) {
  const { context, publish } = await openSite(t);
  const { db } = context;
  const note = await publish('On reeds');
  const told = [];
  watchActivity(db, ({ kind }) => told.push(db.connection.inTransaction && kind));
  return {
    ...{ db, note, told, publish },
    receive: (...all) => db.write(() => all.map((each) => recordResponse(db, note.id, each).state)),
    withdraw: ({ account, remoteId }) => db.write(() => withdrawResponse(db, account, remoteId)),
    news: () => standingNews(db),
    headlines: () => standingNews(db).map(({ who, what }) => `${who} ${what}`),
  };
}

/** A Webmention from a bridge, which names what it carries. */
function bridged({ type, html, authorName, authorUrl, url: original, target }) {
  const url = `https://bridge.example/${type}`;
  const reading = { type, html, authorName, authorUrl, rsvp: null, title: '', publishedAt: null };
  return { ...reading, aliases: html ? [original] : [], source: url, url, target, receivedAt: Date.now() };
}

test('each event is told within its write, and is described in plain words', async (t) => {
  const { db, note, told, receive, news, publish } = await watchedSite(t);
  const unlisted = await publish({ content: 'A secret', visibility: 'unlisted' });
  await receive(
    response('Ada', 'reply', 'x', { html: '<p>1 &lt; 2</p><p>Yes</p>' }),
    response('Bo', 'like'),
    response('Cy', 'mention', 'Ending', { isQuote: true, warning: 'Spoiler' }),
  );
  await db.write(() => {
    recordResponse(db, unlisted.id, response('Di', 'repost'));
    recordMessage(db, note.id, response('Ed', 'reply', 'Psst'));
    recordMessage(db, null, { ...response('Mod', 'reply', 'Spam'), isReport: true });
  });
  assert.deepEqual(
    news().map(({ who, what, words, isPrivate, isWaiting }) => [`${who} ${what}`, words, isPrivate, isWaiting]),
    [
      ['Ada replied to “On reeds”', '1 < 2 Yes', false, true],
      ['Bo liked “On reeds”', '', false, true],
      ['Cy quoted “On reeds”', 'Spoiler', false, true],
      ['Di reposted a note of yours', '', false, true],
      ['Ed wrote to you privately', 'Psst', true, false],
      ['Mod reported this site', 'Spam', true, false],
    ],
  );
  assert.deepEqual(told, ['reply', 'like', 'quote', 'repost', 'message', 'report']);
});

test("an import is no event, nor are the owner's own words from elsewhere", async (t) => {
  const { db, note, told, news } = await watchedSite(t);
  await db.write(() => recordResponse(db, note.id, { ...response('me', 'reply', 'Mine'), isOwn: true }));
  assert.ok(await db.write(() => restoreResponse(db, note.id, exportedResponse(response('Ada', 'reply', 'Old')))));
  assert.deepEqual([told, news()], [[], []]);
});

test('what comes by two ways is one event, which outlives the first of them', async (t) => {
  const { db, note, told, receive, withdraw, headlines } = await watchedSite(t);
  const [reply, like] = [response('Ada', 'reply', 'Hi'), response('Bo', 'like')];
  await db.write(() => recordPageResponse(db, note.id, bridged(reply)));
  await receive(reply, like);
  await db.write(() => recordPageResponse(db, note.id, bridged(like)));
  const both = ['Ada replied to “On reeds”', 'Bo liked “On reeds”'];
  assert.deepEqual([listResponses(db, 'pending', 9).length, headlines()], [4, both]);
  await rejectResponse(db, 1);
  await withdraw(like);
  assert.deepEqual([headlines(), told], [both, ['reply', 'like']]);
});

test('a reply that came before its parent is not told of twice', async (t) => {
  const { db, told, receive, headlines } = await watchedSite(t);
  const reply = response('Ada', 'reply', 'Early');
  await db.write(() => recordMessage(db, null, { ...reply, awaits: 'https://social.example/1' }));
  assert.deepEqual(headlines(), ['Ada mentioned you']);
  await receive(reply);
  await db.write(() => removeMessagesWhere(db, '1', {}));
  assert.deepEqual([headlines(), told], [['Ada replied to “On reeds”'], ['mention']]);
});

test('an event goes with what it tells of', async (t) => {
  const { db, receive, withdraw, news } = await watchedSite(t);
  const [withdrawn, deleted, blocked, kept] = ['a', 'b', 'c', 'd'].map((name) => response(name, 'reply', 'Hi'));
  await receive(withdrawn, deleted, blocked, kept);
  await db.write(() => ['b', 'c'].map((name) => recordMessage(db, null, response(name, 'reply', 'Psst'))));
  await withdraw(withdrawn);
  await db.write(() => withdrawAccount(db, deleted.account));
  await db.write(() => applyAccountRule(db, { ...blocked, rule: 'blocked' }));
  assert.deepEqual(
    news().map(({ who }) => who),
    ['d'],
  );
});

test('liking and unliking is news once in a week', async (t) => {
  const { db, told, receive, withdraw, news } = await watchedSite(t);
  const like = response('Ada', 'like');
  await receive(like, response('Bo', 'reply', 'Hi'));
  const before = news();
  for (const reaction of ['👍', '🎉', '']) {
    await withdraw(like);
    await receive(response('Ada', 'like', '', { reaction }));
  }
  assert.deepEqual([news(), told], [before, ['like', 'reply']]);
  await withdraw(like);
  await db.write(() => db.run('UPDATE withdrawn_activity SET happened_at = happened_at - 8 * 86400000'));
  await receive(like);
  assert.deepEqual(told, ['like', 'reply', 'like']);
});

test('an edit is news only if it needs a new approval', async (t) => {
  const { db, told, receive, news } = await watchedSite(t);
  const edited = (html) => response('Ada', 'reply', 'Hi', { html });
  await receive(edited('Hi'));
  await approveResponses(db, listResponses(db, 'pending', 1));
  await receive(edited('Hello'));
  assert.deepEqual(told, ['reply']);
  await receive(edited('<a href="https://shop.example/">Buy</a>'));
  assert.deepEqual([told, news().map(({ words }) => words)], [['reply', 'reply'], ['Buy']]);
});

test('a failure has one line however often it repeats, and is news again after a success', async (t) => {
  const { db, told, news } = await watchedSite(t);
  const fail = (detail) => db.write(() => reportFailure(db, 'x', { headline: 'It failed.', detail, route: '/admin' }));
  await fail('Once');
  await fail('Twice');
  assert.deepEqual([told.length, news().map(({ words }) => words)], [1, ['Twice']]);
  await db.write(() => endFailure(db, 'x'));
  assert.deepEqual(news(), []);
  await fail('Again');
  assert.deepEqual([told.length, db.all('SELECT detail FROM activity')], [2, [{ detail: 'Again' }]]);
});

test('the oldest events go when there are too many, and their responses stay', async (t) => {
  const { db, receive, news } = await watchedSite(t);
  await receive(response('a', 'reply', 'Hi'), response('b', 'reply', 'Hi'));
  await db.write(() => db.run("UPDATE sqlite_sequence SET seq = ? WHERE name = 'activity'", MAX_EVENTS));
  await receive(response('c', 'reply', 'Hi'));
  assert.deepEqual([news().map(({ who }) => who), listResponses(db, 'pending', 9).length], [['b', 'c'], 3]);
});

test('on Bluesky, where all have one domain, each account has its own share of the queue', async (t) => {
  const { receive } = await watchedSite(t);
  const reply = (name, key) => {
    const url = `https://bsky.app/profile/did:plc:${name}/post/${key}`;
    return response(name, 'reply', 'Hi', { via: 'bluesky', account: `did:plc:${name}`, remoteId: url, url });
  };
  await receive(...Array.from({ length: MAX_PENDING.perDomain }, (_, key) => reply('loud', key)));
  assert.deepEqual(await receive(reply('loud', 'more'), reply('quiet', 1)), ['failed', 'done']);
});
