import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { Agent } from 'node:http';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as pause } from 'node:timers/promises';
import { backupNames } from '../../operations/backups/support.js';
import { defer } from '../../support/cleanup.js';
import { startRemote } from '../../support/fediverse.js';
import { rawRequest } from '../../support/net.js';
import { signIn } from '../../support/owner.js';
import { startPeer } from '../../support/peer.js';
import { runCommand, startProgram } from '../../support/program.js';
import { startProvider } from '../../support/provider.js';
import { waitFor } from '../../support/wait.js';

const WORKERS = 4;

/** A connection to each worker, told apart by the process that logs its request. */
async function connectToEach(t, program) {
  const workers = new Map();
  for (let n = 0; workers.size < WORKERS; n++) {
    const agent = new Agent({ keepAlive: true, maxSockets: 1 });
    defer(t, () => agent.destroy());
    const ask = (route, options) => rawRequest(program.url + route, { agent, ...options });
    await ask(`/who-${n}`);
    const { pid } = await waitFor(() => program.logs().find(({ path }) => path === `/who-${n}`));
    workers.set(pid, ask);
  }
  return [...workers.values()];
}

/** Asks without end. The result stops it, and resolves to every answer that was not a 200. */
function keepAsking(workers, routes, headers) {
  let isStopped = false;
  const failures = workers.map(async (ask) => {
    const failed = [];
    while (!isStopped) {
      for (const route of routes) {
        const answer = await ask(route, route.startsWith('/admin') ? { headers } : {}).catch((error) => error);
        if (answer.status !== 200) failed.push(`${route}: ${answer.status ?? answer}`);
      }
      await pause(20);
    }
    return failed;
  });
  return async () => {
    isStopped = true;
    return (await Promise.all(failures)).flat();
  };
}

test('what is set in the admin holds at once on each of four workers, and no request fails', async (t) => {
  const program = await startProgram(t, { WORKERS: String(WORKERS), LOG_LEVEL: 'debug' });
  const owner = await signIn(program);
  const save = async (route, fields) => assert.equal((await owner.post(route, fields)).status, 303);
  await save('/admin', { content: 'First', action: 'publish' });
  const workers = await connectToEach(t, program);
  const asOwner = { cookie: owner.cookie() };
  const stop = keepAsking(workers, ['/', '/notes/first', '/feed.xml', '/admin/notes'], asOwner);
  defer(t, stop);
  const askAll = (route, options) => Promise.all(workers.map((ask) => ask(route, options)));
  async function allSay(route, read, expected, options) {
    assert.deepEqual((await askAll(route, options)).map(read), Array(WORKERS).fill(expected), route);
  }
  const status = (answer) => answer.status;
  const has = (words) => (answer) => answer.text.includes(words);
  const publishOnEach = (word) =>
    Promise.all(
      workers.map(async (ask, n) => {
        const body = String(new URLSearchParams({ _csrf: owner.csrf, content: `${word} ${n}`, action: 'publish' }));
        const headers = { ...asOwner, 'content-type': 'application/x-www-form-urlencoded' };
        assert.equal((await ask('/admin', { method: 'POST', headers, body })).status, 303);
      }),
    );

  await t.test('the fediverse', async (t) => {
    const handle = `ada@${new URL(program.url).host}`;
    async function assertFederates(isOn) {
      await allSay('/notes/first', has('application/activity+json'), isOn);
      await allSay('/', has(`@${handle}`), isOn);
      await allSay(`/.well-known/webfinger?resource=acct:${handle}`, status, isOn ? 200 : 404);
      await allSay('/activitypub/actor', status, isOn ? 200 : 404);
      await allSay('/@ada', status, isOn ? 302 : 404);
    }
    const remote = await startRemote(t, program);
    const received = (type) =>
      new Set(
        remote
          .deliveries()
          .flatMap(({ activity }) => (activity.type === type ? [activity.object.content ?? activity.id] : [])),
      );
    await assertFederates(false);
    await save('/admin/fediverse', { username: 'ada' });
    await assertFederates(true);
    assert.equal((await remote.account('gus').follow()).status, 202);
    await publishOnEach('Sent');
    await waitFor(() => received('Create').size === WORKERS);

    await save('/admin/fediverse/off');
    await assertFederates(false);
    assert.equal((await remote.account('hal').follow()).status, 404);
    await publishOnEach('Kept');
    await save('/admin/notes/2/trash');

    await save('/admin/fediverse', { username: 'ada' });
    await assertFederates(true);
    await publishOnEach('Again');
    await waitFor(() => received('Create').size >= 2 * WORKERS && received('Delete').size === 1);
    assert.doesNotMatch([...received('Create')].join(), /Kept/);
  });

  await t.test('the hub', async (t) => {
    const hub = await startPeer(t);
    const [{ headers: before }] = await askAll('/feed.xml');
    await save('/admin/hub', { WEBSUB_HUB: `${hub.url}/hub` });
    const names = ({ headers, text }) => [headers.link, text].map((part) => part?.includes(`${hub.url}/hub`));
    await allSay('/feed.xml', names, [true, true], { headers: { 'if-none-match': before.etag } });
    await publishOnEach('Pinged');
    await waitFor(() => hub.posts().length > 0);
    await save('/admin/hub', { WEBSUB_HUB: '' });
    await allSay('/feed.xml', names, [false, false]);
  });

  await t.test('posting from apps', async (t) => {
    const [first, second] = [await startProvider(t), await startProvider(t, { me: `${program.url}/` })];
    const [former, present] = [first, second].map((each) => ({
      headers: { authorization: `Bearer ${each.issueToken()}` },
    }));
    await allSay('/micropub?q=config', status, 503, former);
    await save('/admin/apps', { ADMIN_ME: first.me });
    await allSay('/micropub?q=config', status, 200, former);
    await allSay('/auth/login', has('Sign in with IndieAuth'), true);

    await save('/admin/apps', { ADMIN_ME: second.me, INDIEAUTH_METADATA_URL: second.metadataUrl });
    await allSay('/micropub?q=config', status, 401, former);
    await allSay('/micropub?q=config', status, 200, present);
    await allSay('/', has(`<link rel="token_endpoint" href="${second.tokenUrl}">`), true);
    const { findings } = JSON.parse((await runCommand(['doctor', '--json'], program.env)).stdout);
    const verdicts = ['provider', 'fediverse'].map((name) => findings.find(({ check }) => check === name)?.status);
    assert.deepEqual(verdicts, ['ok', 'ok']);

    await save('/admin/apps', { ADMIN_ME: '' });
    await allSay('/micropub?q=config', status, 503, present);
    await allSay('/', has('token_endpoint'), false);
  });

  await t.test('the backup schedule', async () => {
    const folder = join(program.env.DATA_DIR, 'backups', 'automatic');
    const newest = () => (existsSync(folder) ? backupNames(folder).at(-1) : undefined);
    const idle = () => waitFor(async () => !(await owner.text('/admin/backups')).includes('Backing up.'));
    await save('/admin/backups/schedule', { BACKUP_INTERVAL: '3600', BACKUP_KEEP: '1' });
    await allSay('/admin/backups', has('every hour if something has changed. The newest is kept.'), true, {
      headers: asOwner,
    });
    const first = await waitFor(newest);
    await save('/admin/backups/schedule', { BACKUP_INTERVAL: '0', BACKUP_KEEP: '1' });
    await allSay('/admin/backups', has('Automatic backups are off'), true, { headers: asOwner });
    // A request gives way to a look at the folder that another worker had begun.
    while (newest() === first) {
      await save('/admin/backups');
      await idle();
    }
    await waitFor(() => backupNames(folder).length === 1);
  });

  assert.deepEqual(await stop(), []);
  assert.deepEqual(
    program.logs().filter(({ level }) => ['error', 'fatal', 50, 60].includes(level)),
    [],
  );
});
