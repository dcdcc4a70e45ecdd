import assert from 'node:assert/strict';
import { test } from 'node:test';
import Database from 'better-sqlite3';
import { load } from 'cheerio';
import { endFailure, reportFailure } from '../../../dist/core/activity/failures.js';
import { recordResponse } from '../../../dist/core/responses/from-accounts.js';
import { setDomainRule } from '../../../dist/core/responses/moderation.js';
import { recordMessage } from '../../../dist/core/responses/private-messages.js';
import { PAGE_SIZE } from '../../../dist/pages/admin/frame/numbered-pages.js';
import { sendAnswer } from '../../support/answers.js';
import { delivered, startFederatedSite, startRemote } from '../../support/fediverse.js';
import { signIn } from '../../support/owner.js';
import { pressButton } from '../../support/peer.js';
import { HOST, response } from '../../support/responses.js';
import { waitFor } from '../../support/wait.js';

const ACTIVITY = '/admin/activity';
const textsOf = ($, selector) => [...$(selector)].map((each) => $(each).text().replace(/\s+/g, ' ').trim());
const linesOf = ($) => textsOf($, '.event header p:first-child');
const replies = (count) => Array.from({ length: count }, (_, n) => response(`r${n}`, 'reply', 'Hi'));

test('Activity', async (t) => {
  const site = await startFederatedSite(t);
  const { db } = site.context;
  const [owner, onPhone] = [await signIn(site), await signIn(site)];
  const note = await site.publish('Reeds');
  t.beforeEach(() =>
    db.write(() => {
      const tables = 'mentions private_messages mention_domains mention_accounts activity withdrawn_activity';
      for (const table of tables.split(' ')) db.run(`DELETE FROM ${table}`);
    }),
  );
  const receive = (...all) => db.write(() => all.map((each) => recordResponse(db, note.id, each)));
  const open = async (route = ACTIVITY) => load(await owner.text(route));
  const badge = async () => load(await onPhone.text('/admin/notes'))('.top .tally').text();
  const statuses = () => db.all('SELECT status FROM mentions ORDER BY id').map(({ status }) => status);
  /** Presses a button in the row that names `who`, or anywhere on the page. */
  async function press($, label, who) {
    const row = $('.event').filter((_, each) => $(each).find('strong').first().text() === who);
    const answer = await pressButton(site, owner, who ? load(`<main>${$.html(row)}</main>`) : $, label);
    assert.match(answer.headers.get('location'), /#here$/);
    return load(await (await owner.follow(answer)).text());
  }

  await t.test('all that happened is one list, the newest first, and each filter shows its part', async () => {
    await receive(response('Ada', 'reply', 'Hi'), response('Bo', 'like', '', { reaction: '👎' }));
    await db.write(() => {
      recordMessage(db, null, response('Cy', 'reply', 'Psst'));
      reportFailure(db, 'x', { headline: 'It failed.', detail: '<b>Why</b>', route: '/admin/backups' });
    });
    const $ = await open();
    const lines = ['It failed.', 'Cy wrote to you privately', 'Bo reacted 👎 to Reeds', 'Ada replied to Reeds'];
    assert.deepEqual(
      linesOf($),
      lines.map((line) => `New: ${line}`),
    );
    assert.deepEqual(textsOf($, '.event > p:not(:has(a)), .e-content'), ['<b>Why</b>', 'Psst', 'Hi']);
    assert.deepEqual(textsOf($, '.tabs a'), ['All', 'Waiting 2', 'Replies', 'Private', 'Likes', 'Problems']);
    for (const [at, show] of ['problems', 'private', 'likes', 'replies'].entries()) {
      assert.deepEqual(linesOf(await open(`${ACTIVITY}?show=${show}`)), [lines[at]]);
    }
    await db.write(() => endFailure(db, 'x'));
    assert.deepEqual(textsOf(await open(`${ACTIVITY}?show=problems`), '.event :is(.badge, .button)'), ['put right']);
  });

  await t.test('likes of one note are a line, which counts as one, is approved at once and unfolds', async () => {
    const other = await site.publish('Tea');
    await db.write(() => ['x', 'y'].map((name) => recordResponse(db, other.id, response(name, 'like'))));
    await receive(...Array.from({ length: 60 }, (_, n) => response(`f${n}`, 'like')), response('Ada', 'repost'));
    assert.equal(await badge(), '3 unread');
    const $ = await open();
    const lines = ['Ada reposted Reeds', 'f59, f58 and 58 others liked Reeds', 'y and x liked Tea'];
    assert.deepEqual(linesOf(await open()), lines);
    await receive(response('late', 'like', '', { reaction: '🎉' }));
    assert.equal(await badge(), '1 unread');
    const approved = await press($, 'Approve 60');
    assert.equal(linesOf(approved)[0], 'New: late, f59 and 59 others reacted to Reeds');
    assert.equal(await badge(), '4 waiting');
    const unfolded = await open(approved('.crowd').attr('href'));
    assert.deepEqual(
      [linesOf(unfolded).length, linesOf(await open(unfolded('[rel=next]').attr('href'))).at(-1)],
      [PAGE_SIZE, 'f0 liked Reeds'],
    );
  });

  await t.test('only what the owner has seen is read, on every device, and what waits is still counted', async () => {
    await receive(...replies(PAGE_SIZE + 2));
    await owner.get(ACTIVITY, { method: 'HEAD' });
    for (const headers of [{ 'sec-purpose': 'prefetch;prerender' }, { purpose: 'prefetch' }]) {
      await owner.text(ACTIVITY, { headers });
    }
    await owner.text(`${ACTIVITY}?show=likes`);
    assert.equal(await badge(), '52 unread');
    const $ = await open();
    assert.deepEqual([$('.new').length, await badge(), (await open())('.new').length], [PAGE_SIZE, '2 unread', 0]);
    assert.equal((await press($, 'Approve'))('.new').length, PAGE_SIZE, 'the marks last for the visit');
    await receive(response('late', 'reply', 'Hi'));
    await press($, 'Mark all as read');
    assert.equal(await badge(), '52 waiting', 'the late one was on the page that followed');
    await receive(response('later', 'reply', 'Hi'));
    await open('/admin/mentions');
    assert.equal(await badge(), '53 waiting');
  });

  await t.test('it opens while the database is locked', async (t) => {
    await receive(response('Ada', 'reply', 'Hi'));
    const other = new Database(site.context.config.DATABASE_PATH);
    t.after(() => other.close());
    other.exec('BEGIN IMMEDIATE');
    assert.deepEqual(linesOf(await open()), ['New: Ada replied to Reeds']);
    other.exec('ROLLBACK');
    assert.equal(await badge(), '1 unread');
  });

  for (const route of [ACTIVITY, '/admin/mentions']) {
    await t.test(`${route} keeps the place on its second page, also when the row goes`, async () => {
      await receive(...replies(PAGE_SIZE + 5));
      const second = await open((await open(route))('[rel=next]').attr('href'));
      const rejected = await press(second, 'Reject', 'r2');
      assert.deepEqual(textsOf(rejected, '.event strong'), ['r4', 'r3', 'r1', 'r0']);
      assert.deepEqual(textsOf(rejected, '#here + .notice p, #here + .notice + .event strong'), [
        'Rejected the response from r2.',
        'r1',
      ]);
      assert.equal(rejected('.notice[role=status]').length, 1);
      const undone = await press(rejected, 'Undo');
      assert.deepEqual(textsOf(undone, '#here + .event strong, #here + .event + .notice'), ['r2', 'Undone.']);
      assert.equal((await press(undone, 'Reject', 'r0'))('#here + .notice:last-child').length, 1);
    });
  }

  await t.test('a row that news has pushed off the page is still where the owner comes back to', async () => {
    await receive(response('Ada', 'reply', 'Hi'));
    const $ = await open();
    await receive(...replies(PAGE_SIZE + 1));
    assert.deepEqual(textsOf(await press($, 'Approve'), '#here + .event strong'), ['Ada']);
  });

  await t.test('an approval can be undone, and a rejection too unless the words have changed', async () => {
    const shown = async () => load(await site.text(`/notes/${note.slug}`))('.mentions .e-content').text();
    await receive(response('Ada', 'reply', 'Hi'));
    await press(await press(await open(), 'Approve'), 'Undo');
    assert.deepEqual([statuses(), await shown()], [['pending'], '']);
    await press(await press(await press(await open(), 'Approve'), 'Reject'), 'Undo');
    assert.deepEqual([statuses(), await shown()], [['approved'], 'Hi']);
    const rejected = await press(await open(), 'Reject');
    await receive(response('Ada', 'reply', 'Hi', { html: 'Rude' }));
    assert.match((await press(rejected, 'Undo'))('.notice').text(), /nothing to undo/);
    assert.deepEqual(statuses(), ['rejected']);
  });

  await t.test('undoing a block puts each response and the former rule back', async () => {
    await receive(...replies(3));
    await press(await press(await open(), 'Approve', 'r0'), 'Reject', 'r1');
    for (const label of ['Block domain', 'Block account', 'Trust account']) {
      await press(await press(await open(), label, 'r2'), 'Undo');
      assert.deepEqual(statuses(), ['approved', 'rejected', 'pending'], label);
      assert.equal((await open('/admin/mentions'))('.domains li').length, 0, label);
    }
    await setDomainRule(db, 'social.example', 'trusted');
    const blocked = await press(await open(), 'Block domain');
    assert.deepEqual(linesOf(blocked), []);
    await press(blocked, 'Undo');
    assert.deepEqual(db.all('SELECT rule FROM mention_domains'), [{ rule: 'trusted' }]);
  });

  await t.test('a row says that the owner has answered, but not with a draft', async () => {
    await receive(response('Ada', 'reply', 'Hi'), response('Bo', 'reply', 'Hi'));
    await site.publish({ 'in-reply-to': `${HOST}/@Ada/Hi`, content: 'Thanks', visibility: 'unlisted' });
    await site.publish({ 'in-reply-to': `${HOST}/@Bo/Hi`, content: 'Not yet', 'post-status': 'draft' });
    assert.deepEqual(textsOf(await open(), '.yours'), ['You answered: Thanks']);
  });

  await t.test('a private message shows its answer, and goes when it is deleted', async (t) => {
    const mira = (await startRemote(t, site)).account('mira');
    await mira.write({ content: 'Psst', to: [site.actor], cc: [] });
    await sendAnswer(owner, (await open())('.event a.button').attr('href'), 'Just between us');
    await delivered(site);
    const $ = await open();
    assert.deepEqual(
      [linesOf($), textsOf($, '.yours')],
      [['MIRA wrote to you privately'], ['You answered: Just between us']],
    );
    assert.deepEqual(linesOf(await press($, 'Delete')), []);
  });

  await t.test('a follower shows until they leave, is news once, and can be blocked', async (t) => {
    const remote = await startRemote(t, site);
    const flo = remote.account('flo');
    const follow = await flo.follow();
    assert.deepEqual(linesOf(await open()), ['New: FLO followed you']);
    await flo.undo(follow);
    assert.deepEqual(linesOf(await open()), []);
    await flo.follow();
    assert.deepEqual([await badge(), linesOf(await open())], ['', ['FLO followed you']]);
    assert.deepEqual(linesOf(await press(await open(), 'Block account')), []);
    await waitFor(() => remote.deliveries().some(({ activity }) => activity.type === 'Block'));
    await delivered(site);
  });

  await t.test('a like reaches the author once, stays off the home page, and can be taken back', async (t) => {
    const remote = await startRemote(t, site);
    const { activity } = await remote.account('gus').write({ content: 'Nice', inReplyTo: await site.objectId(note) });
    remote.serve(activity.object);
    const $ = await open();
    await Promise.all([press($, 'Like'), press($, 'Like')]);
    await delivered(site);
    assert.deepEqual(textsOf(await open(), '.yours'), ['You liked this.']);
    assert.doesNotMatch(await site.text('/'), /u-like-of/);
    assert.deepEqual(textsOf(await press(await open(), 'Unlike'), '.yours'), []);
    await delivered(site);
    const [like, undo, ...more] = await remote.news();
    assert.deepEqual([like.type, like.object, undo.type, more], ['Like', activity.object.id, 'Undo', []]);
    await press(await open(), 'Like');
    const [again] = await remote.news();
    assert.deepEqual([again.type, again.id === like.id], ['Like', false]);
  });

  await t.test('a public mention can be liked, and a private message cannot', async (t) => {
    const remote = await startRemote(t, site);
    const { activity } = await remote.account('gia').write({ content: 'A question' });
    remote.serve(activity.object);
    assert.deepEqual(textsOf(await press(await open(), 'Like'), '.yours'), ['You liked this.']);
    await delivered(site);
    assert.deepEqual(textsOf(await press(await open(), 'Unlike'), '.yours'), []);
    await delivered(site);
    const [like, undo, ...more] = await remote.news();
    assert.deepEqual([like.type, like.object, undo.type, more], ['Like', activity.object.id, 'Undo', []]);

    await db.write(() => recordMessage(db, null, response('Mira', 'reply', 'Psst')));
    assert.equal((await open(`${ACTIVITY}?show=private`))('[formaction$=like]').length, 0);
    const { id } = db.get('SELECT max(id) AS id FROM private_messages');
    await owner.post(`/admin/mentions/private/${id}/like`);
    assert.deepEqual(db.all("SELECT id FROM notes WHERE properties LIKE '%Psst%'"), []);
  });

  await t.test('nonsense gets a calm answer, and no form leads off the site', async () => {
    for (const query of ['show=__proto__', 'before=1e99&at=-1&since=x', 'line=like-99999999999999999999', 'line=%22']) {
      assert.equal((await owner.get(`${ACTIVITY}?${query}`)).status, 200, query);
    }
    for (const route of ['undo', 'x/like', '9999/unlike', 'approve-reactions']) {
      const fields = { back: '//other.example/', status: '\n', undo: 'from=x&account=y', note: 'x', type: 'reply' };
      const answer = await owner.post(`/admin/mentions/${route}`, fields);
      assert.equal(answer.headers.get('location'), '/admin/mentions?status=pending', route);
    }
  });
});
