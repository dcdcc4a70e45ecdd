import assert from 'node:assert/strict';
import { test } from 'node:test';
import { deleteNote, updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { DAYS_OF_GRACE, findFailure, recordFailure } from '../../../dist/protocols/activitypub/stored/failures.js';
import { findFollower } from '../../../dist/protocols/activitypub/stored/followers.js';
import { actorDocument, delivered, isSigned, startFederatedSite, startRemote } from '../../support/fediverse.js';
import { hang, jobsOf, settled, skipPauses } from '../../support/peer.js';
import { workersOf } from '../../support/processes.js';
import { startProgram } from '../../support/program.js';
import { seededRandom } from '../../support/random.js';
import { openSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

test('deliveries to servers in trouble', async (t) => {
  const site = await startFederatedSite(t);
  const { context } = site;
  const { db } = context;
  const remote = await startRemote(t, site, { isShared: false });
  const bob = remote.account('bob');
  await bob.follow();
  await remote.news();
  const rewrite = ({ id }, text) =>
    updateNote(context, id, { properties: ({ properties }) => ({ ...properties, content: [text] }) });
  const unfinished = () => jobsOf(site).filter(({ kind, dueAt }) => kind === 'deliver-activity' && dueAt !== null);
  async function recover() {
    await delivered(site);
    remote.answer = undefined;
    await skipPauses(site);
    await settled(site);
    const taken = remote.deliveries().filter(({ status }) => status === 202);
    await remote.news();
    return taken;
  }

  await t.test('a 401 is tried again with a new signature, and the edit waits its turn', async () => {
    remote.answer = ({ activity }) => [activity.type === 'Create' ? 401 : 202];
    const note = await site.publish('First words');
    const refused = await waitFor(() => remote.deliveries()[0]);
    await rewrite(note, 'Second words');
    await waitFor(() => unfinished().length === 2 && new Date().toUTCString() !== refused.headers.date);
    const taken = await recover();
    assert.deepEqual(
      taken.map(({ activity }) => [activity.type, /Second/.test(activity.object.content)]),
      [
        ['Create', true],
        ['Update', true],
      ],
    );
    assert.equal(taken[0].activity.id, refused.activity.id);
    assert.notEqual(taken[0].headers.date, refused.headers.date);
    assert.ok(isSigned(taken[0], (await site.json(site.actor)).publicKey.publicKeyPem));
    assert.equal(findFailure(db, remote.host), undefined);
  });

  await t.test('Retry-After is heeded, and words that were deleted meanwhile are never sent', async () => {
    remote.answer = () => [429, { 'retry-after': '7200' }];
    const start = Date.now();
    const note = await site.publish('Regretted');
    await waitFor(() => unfinished()[0]?.dueAt >= start + 7_200_000);
    await deleteNote(context, note.id);
    assert.deepEqual(
      (await recover()).map(({ activity }) => activity.type),
      ['Delete'],
    );
  });

  await t.test('a refusal is final, and a redirect is followed as a signed POST', async () => {
    remote.answer = ({ activity, path }) => {
      if (activity.object.content.includes('Refused')) return [422];
      return path === '/moved' ? [202] : [301, { location: '/moved' }];
    };
    for (const text of ['Refused', 'Redirected']) await site.publish(text);
    await settled(site);
    const [moved, ...more] = await recover();
    assert.deepEqual([moved.path, more], ['/moved', []]);
    assert.ok(isSigned(moved, (await site.json(site.actor)).publicKey.publicKeyPem));
  });

  await t.test('a server that fails on seven days is set aside until it speaks', async () => {
    for (let day = 0; day < DAYS_OF_GRACE; day++) {
      await db.write(() => {
        db.run('UPDATE fediverse_failures SET failed_at = failed_at - 86400000');
        recordFailure(db, remote.host, 'Down.');
      });
    }
    await site.publish('Missed');
    assert.deepEqual(await remote.news(), []);
    await bob.send({ type: 'Like', object: 'https://elsewhere.example/1' });
    await site.publish('Heard');
    assert.equal((await remote.news()).length, 1);
  });

  await t.test('an inbox that is gone ends its follow', async () => {
    remote.answer = () => [410];
    await site.publish('Anyone?');
    await settled(site);
    assert.equal(findFollower(db, bob.id), undefined);
  });
});

test('an inbox that fails by itself does not count against its server', async (t) => {
  const site = await startFederatedSite(t);
  const { db } = site.context;
  const [home, other] = [await startRemote(t, site, { isShared: false }), await startRemote(t, site)];
  const statuses = { '/nothing': 404, '/busy': 503, '/users/closed/inbox': 403 };
  for (const name of ['nothing', 'busy']) {
    other.serve({ ...actorDocument(other.url, name, false), inbox: `${home.url}/${name}` });
    await other.account(name).follow();
  }
  await home.account('closed').follow();
  await settled(site);
  await home.news();
  home.answer = ({ path }) => [statuses[path] ?? 202, { 'retry-after': '7200' }];
  for (let day = 0; day <= DAYS_OF_GRACE; day++) {
    await db.write(() => db.run('UPDATE fediverse_failures SET failed_at = failed_at - 86400000'));
    await site.publish(`Day ${day}`);
    assert.deepEqual(
      (await home.news()).map(({ path }) => path).sort(),
      day < DAYS_OF_GRACE ? Object.keys(statuses).sort() : [],
    );
    assert.equal(findFailure(db, home.host), undefined);
  }

  await site.publish(`Hello ${home.account('bob').handle}`);
  assert.deepEqual(
    (await home.news()).map(({ path }) => path),
    ['/users/bob/inbox'],
  );
  await home.account('closed').send({ type: 'Like', object: 'https://elsewhere.example/1' });
  await site.publish('Welcome back');
  assert.deepEqual(
    (await home.news()).map(({ path }) => path),
    ['/users/closed/inbox'],
  );
});

test("a server's own trouble counts against it", async (t) => {
  const site = await startFederatedSite(t);
  const remote = await startRemote(t, site);
  remote.answer = () => [503];
  await remote.account('bob').follow();
  assert.match((await waitFor(() => findFailure(site.context.db, remote.host))).result, /answered 503/);
});

test('kills in the middle of deliveries lose none', async (t) => {
  const random = seededRandom(Number(process.env.SEED ?? 1));
  let program = await startProgram(t, { FEDIVERSE_USERNAME: 'ada', WORKERS: '2' });
  const beside = await openSite(t, program.env);
  const site = { ...beside, url: program.url };
  const remotes = await Promise.all(Array.from({ length: 6 }, () => startRemote(t, site, { isShared: false })));
  for (const remote of remotes) for (const name of ['a', 'b']) await remote.account(name).follow();
  await settled(site);

  const texts = [];
  for (let round = 0; round < 4; round++) {
    // Some deliveries are taken, and the rest are held open until their sender is dead.
    let [left, held] = [Math.floor(random() * 6), 0];
    for (const remote of remotes) remote.answer = () => (left-- > 0 ? [202] : ++held && hang());
    texts.push(`Note ${round}`);
    await site.publish(`Note ${round}`);
    await waitFor(() => held > 0);
    for (const remote of remotes) remote.answer = undefined;
    if (round % 2) for (const pid of workersOf(program)) process.kill(pid, 'SIGKILL');
    else program = await program.kill().then(() => startProgram(t, program.env));
    // Leases end by themselves within seconds. This only spares the wait.
    await site.context.db.write(() => site.context.db.run("UPDATE jobs SET due_at = 0 WHERE state = 'running'"));
  }
  await settled(site);
  for (const remote of remotes) {
    const taken = remote.deliveries().filter(({ status, activity }) => status === 202 && activity.type === 'Create');
    const distinct = new Set(taken.map(({ path, activity }) => `${path} ${activity.id}`));
    assert.equal(distinct.size, 2 * texts.length);
    assert.equal(new Set(taken.map(({ activity }) => activity.object.content)).size, texts.length);
  }
});
