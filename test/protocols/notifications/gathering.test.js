import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { endFailure, reportFailure } from '../../../dist/core/activity/failures.js';
import { recordResponse, withdrawResponse } from '../../../dist/core/responses/from-accounts.js';
import { applyAccountRule } from '../../../dist/core/responses/moderation.js';
import { notify } from '../../../dist/protocols/notifications/notify.js';
import { nextPace } from '../../../dist/protocols/notifications/topics.js';
import { tempFolder } from '../../support/folders.js';
import {
  addDevice,
  flush,
  PAGE,
  startMailServer,
  startPushService,
  startTopic,
  told,
} from '../../support/notifications.js';
import { response } from '../../support/responses.js';
import { conversing } from '../../support/threads.js';
import { waitFor } from '../../support/wait.js';
import { siteWithNote } from './support.js';

const MINUTE = 60_000;
const FAILURE = { headline: 'The backup failed.', detail: 'The disk is full.', route: '/admin/backups' };

async function siteWithTopic(t) {
  const topic = await startTopic(t);
  return { topic, site: await siteWithNote(t, { NOTIFY_URL: topic.address }) };
}

async function siteWithEveryChannel(t) {
  const [topic, mail] = [await startTopic(t), await startMailServer(t)];
  const site = await siteWithNote(t, { NOTIFY_URL: topic.address, ...mail.env });
  return { site, topic, mail, phone: await addDevice(site.owner, await startPushService(t)) };
}

test('with no channel nothing is queued, and a new channel is not told what came before it', async (t) => {
  const [site, topic] = [await siteWithNote(t), await startTopic(t)];
  await site.receive(response('Al', 'reply', 'Early'));
  assert.deepEqual(site.jobs(), []);
  await site.owner.post(`${PAGE}/url`, { url: topic.address });
  await site.receive(response('Bo', 'reply', 'Late'));
  await flush(site);
  assert.deepEqual(told(topic), [
    'Bo replied to “On reeds” (waiting) | Late',
    `This is a test | Notifications from ${site.url}/ reach you here.`,
  ]);
});

test('5,000 likes are gathered, and a reply or a private message does not wait behind them', async (t) => {
  const { site, topic } = await siteWithTopic(t);
  await site.receive(response('Al', 'like'));
  await flush(site);
  assert.deepEqual(told(topic), ['StarPunk: 1 like | Al liked “On reeds”']);

  // As if the run had gone on for a while, so that no slow machine sees the pause end.
  const quietUntil = Date.now() + 180 * MINUTE;
  await site.db.write(() => site.db.run('UPDATE notification_streams SET quiet_until = ?', quietUntil));
  await site.receive(...Array.from({ length: 4999 }, (_, n) => response(`Fan${n}`, 'like')), response('Di', 'repost'));
  await site.receive(response('Bo', 'reply', 'Lovely'));
  await site.whisper('Cy', 'Psst');
  const due = Object.fromEntries(site.jobs().map((job) => [job.key, job.due_at]));
  assert.ok(due['url reactions'] >= quietUntil);
  assert.ok(Math.max(due['url talk'], due['url private']) < Date.now() + 10_000);
  await flush(site);
  assert.deepEqual(told(topic), [
    'Bo replied to “On reeds” (waiting) | Lovely',
    'StarPunk: 1 private message | Open Activity to see more.',
    'StarPunk: 4,999 likes and 1 repost | Di reposted “On reeds”\nFan4998 and 4,998 others liked “On reeds”',
  ]);
  assert.equal(site.db.get("SELECT run FROM notification_streams WHERE topic = 'reactions'").run, 2);
});

test('a like that comes as a job is claimed goes with it, and does not cut the pause short', async (t) => {
  const { site, topic } = await siteWithTopic(t);
  const { db, note } = site;
  await db.write(() => {
    recordResponse(db, note.id, response('Al', 'like'));
    db.run("UPDATE jobs SET state = 'running', due_at = ? WHERE kind = 'notify'", Date.now() + 60 * MINUTE);
    recordResponse(db, note.id, response('Bo', 'like'));
  });
  await notify(site.context, { channel: 'url', topic: 'reactions' }, t.signal);
  assert.deepEqual(told(topic), ['StarPunk: 2 likes | Bo and 1 other liked “On reeds”']);
  assert.equal(site.jobs()[0].again, 0);
});

test('pauses grow while a run lasts, and start again after a lull', () => {
  const timesOf = (topic, minutes) => {
    const times = [];
    for (let pace = { quietUntil: 0, run: 0 }; pace.quietUntil < minutes * MINUTE; ) {
      times.push(pace.quietUntil / MINUTE);
      pace = nextPace(topic, pace, pace.quietUntil);
    }
    return times;
  };
  assert.deepEqual(timesOf('reactions', 600), [0, 1, 6, 36, 216, 396, 576]);
  assert.deepEqual(timesOf('talk', 15), [0, 0.5, 1.5, 3.5, 8.5, 13.5]);
  assert.deepEqual(nextPace('reactions', { quietUntil: 0, run: 9 }, 61 * MINUTE), { quietUntil: 62 * MINUTE, run: 1 });
});

test('what was read, withdrawn, blocked, mended or turned off is not announced', async (t) => {
  const { site, topic } = await siteWithTopic(t);
  const { db, note, owner } = site;
  await owner.post(`${PAGE}/kinds`, { kind: ['replies', 'failures'] });
  const [read, withdrawn, blocked, kept] = ['Al', 'Bo', 'Cy', 'Di'].map((name) => response(name, 'reply', 'Hi'));
  await db.write(() => {
    recordResponse(db, note.id, read);
    db.run('UPDATE activity SET read_at = 1');
    for (const each of [withdrawn, blocked, kept, response('Ed', 'like'), response('Fe', 'mention', 'See')])
      recordResponse(db, note.id, each);
    withdrawResponse(db, withdrawn.account, withdrawn.remoteId);
    applyAccountRule(db, { ...blocked, rule: 'blocked' });
    reportFailure(db, 'backup', FAILURE);
    endFailure(db, 'backup');
  });
  await flush(site);
  assert.deepEqual(told(topic), ['Di replied to “On reeds” (waiting) | Hi']);

  await db.write(() => reportFailure(db, 'backup', FAILURE));
  await flush(site);
  assert.deepEqual(told(topic), ['The backup failed. | The disk is full.']);
});

test('a backup that fails is notified by itself', async (t) => {
  const [topic, file] = [await startTopic(t), join(tempFolder(t), 'a-file')];
  writeFileSync(file, '');
  const { owner } = await siteWithNote(t, { NOTIFY_URL: topic.address, BACKUP_DIR: join(file, 'backups') });
  await owner.post('/admin/backups');
  const { title, body } = await waitFor(() => topic.messages[0]);
  assert.match(title, /backup failed/);
  assert.match(body, /a-file/);
});

test("only Web Push tells who wrote privately, or what was said to a note that isn't listed", async (t) => {
  const { site, topic, mail, phone } = await siteWithEveryChannel(t);
  const unlisted = await site.publish({ name: 'My diagnosis', content: 'Is private', visibility: 'unlisted' });
  await site.whisper('Cy', 'Psst');
  await site.db.write(() => recordResponse(site.db, unlisted.id, response('Bo', 'reply', 'Get well')));
  await flush(site);
  assert.deepEqual(told(phone), [
    'Bo replied to a note of yours (waiting) | Get well',
    'Cy wrote to you privately | Psst',
  ]);
  for (const channel of [topic, mail]) {
    assert.deepEqual(told(channel), [
      'StarPunk: 1 private message | Open Activity to see more.',
      'StarPunk: 1 reply | Bo replied to a note of yours (waiting)',
    ]);
  }
});

test('a reply to an unlisted answer is told in full only while its thread is under a listed note', async (t) => {
  const { site, topic } = await siteWithTopic(t);
  const { say, answer } = conversing(site);
  const unlisted = await site.publish({ content: 'My diagnosis', visibility: 'unlisted' });
  const inFull = 'Al replied to “Thanks” (waiting) | Welcome';
  const withheld = 'StarPunk: 1 reply | Al replied to a note of yours (waiting)';
  for (const [name, first, visibility, expected] of [
    ['Bo', site.note, 'unlisted', inFull],
    ['Cy', site.note, 'private', withheld],
    ['Di', unlisted, 'unlisted', withheld],
  ]) {
    const mine = await answer(await say(first, name, 'Hello'), 'Thanks', { visibility });
    await flush(site);
    topic.messages.length = 0;
    const ids = { url: `https://social.example/${name}/2`, remoteId: `https://social.example/${name}/2` };
    await site.db.write(() => recordResponse(site.db, mine.id, response('Al', 'reply', 'Welcome', ids)));
    await flush(site);
    assert.deepEqual(told(topic), [expected]);
  }
});

test("strangers' text stays text in every header and body, and a message stays small", async (t) => {
  const { site, topic, mail, phone } = await siteWithEveryChannel(t);
  const html = '<p>**Bold** &lt;b&gt; [x](y) \\n {{.a}}</p><p>.</p><p>Bcc: e@example.com \u202Eevil</p>';
  const names = {
    'Eve\r\nBcc: e@example.com': 'Eve Bcc: e@example.com',
    '=?UTF-8?Q?a=0D=0AActions:_view?=': '=?UTF-8?Q?a=0D=0AActions:_view?=',
    '\u202Eمريم 山田 🦊\u2028\\n': 'مريم 山田 🦊 \\n',
  };
  for (const [index, [authorName, shown]] of Object.entries(names).entries()) {
    await site.receive(response(`eve${index}`, 'reply', html, { authorName, url: `https://social.example/${index}` }));
    await flush(site);
    const [{ headers }, letter] = [topic.messages[0], mail.messages[0]];
    assert.match(headers.title, /^[ -~]+$/);
    assert.deepEqual(
      [headers['content-type'], headers.markdown, headers.click],
      ['text/plain; charset=utf-8', 'no', `${site.url}/admin/activity`],
    );
    assert.deepEqual([letter.html, letter.bcc, letter.envelope.to], [undefined, undefined, ['ada@example.com']]);
    for (const channel of [topic, mail, phone]) {
      assert.deepEqual(told(channel), [
        `${shown} replied to “On reeds” (waiting) | **Bold** <b> [x](y) \\n {{.a}} . Bcc: e@example.com evil`,
      ]);
    }
  }

  const long = await site.publish({ name: '題'.repeat(200), content: 'Long' });
  await site.db.write(() => {
    for (let n = 0; n < 9; n++) {
      const changes = { authorName: '名'.repeat(100), url: `https://social.example/long/${n}` };
      recordResponse(site.db, long.id, response(`long${n}`, 'reply', '語'.repeat(1900), changes));
    }
  });
  await flush(site);
  assert.ok(Buffer.byteLength(phone.messages[0].data) < 3000);
  assert.match(topic.messages[0].body, /^(名+… replied to “題+…” \(waiting\): 語+…\n){3}And 6 more\.$/);
});
