import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { startBluesky } from '../../support/bluesky.js';
import { copying } from '../../support/copies.js';
import { tempFolder } from '../../support/folders.js';
import { formFields, textOf } from '../../support/forms.js';
import { startMastodon } from '../../support/mastodon.js';
import { signIn, visitor } from '../../support/owner.js';
import { runCommand, startProgram } from '../../support/program.js';
import { openSite, startSite } from '../../support/site.js';

test('connecting in the admin', async (t) => {
  const [site, mastodon, bluesky] = [await startSite(t), await startMastodon(t), await startBluesky(t)];
  const owner = await signIn(site);
  const count = () => site.context.db.get('SELECT count(*) AS count FROM accounts').count;
  assert.doesNotMatch(await owner.text('/admin'), /copy-choice|editor-copies/);

  await t.test('bad input is explained, and no secret comes back', async () => {
    const closed = await startMastodon(t);
    closed.once(/apps/, () => ({ status: 404, body: 'Not here' }));
    for (const [service, fields, problem] of [
      ['mastodon', { server: 'not a server', token: 'wrong-secret' }, /not the address of a server/],
      ['mastodon', { server: closed.url }, /is not a Mastodon server/],
      ['mastodon', { server: mastodon.url, token: 'wrong-secret' }, /answered 401/],
      ['mastodon', { server: mastodon.url, token: 'wrong-secret\nand more' }, /not in one piece/],
      ['bluesky', { handle: 'ada', password: 'wrong-secret', service: bluesky.url }, /not a Bluesky handle/],
      ['bluesky', { handle: 'ada.test', password: 'wrong-secret', service: bluesky.url }, /answered 401/],
    ]) {
      const response = await owner.post(`/admin/accounts/${service}`, fields);
      const page = await response.text();
      assert.match(textOf(page, '#problem'), problem);
      assert.deepEqual([response.status, page.includes('wrong-secret')], [400, false]);
    }
    assert.equal(
      (await visitor(site).post('/admin/accounts/mastodon', { server: mastodon.url, token: mastodon.token })).status,
      401,
    );
    assert.equal(count(), 0);
  });

  await t.test('OAuth ends only in the session that began it, and once', async () => {
    const away = await owner.post('/admin/accounts/mastodon', { server: `${mastodon.url}/@ada` });
    const back = (await fetch(away.headers.get('location'), { redirect: 'manual' })).headers
      .get('location')
      .slice(site.url.length);
    assert.match(await (await signIn(site)).text(back), /not made in this browser/);
    assert.match(await (await owner.follow(await owner.get(back))).text(), /Connected @ada@social\.example/);
    assert.match(await owner.text(back), /has expired/);
  });

  await t.test('a default is ticked for a new note, but not for a page or a hidden reply', async () => {
    const ticked = async (route) => [formFields(await owner.text(route)).copy].flat().filter(Boolean);
    assert.deepEqual(await ticked('/admin'), []);
    await owner.post('/admin/accounts/default', { uid: mastodon.uid, default: '1' });
    const all = await Promise.all(['/admin', '/admin?page=1', '/admin?visibility=unlisted'].map(ticked));
    assert.deepEqual(all, [[mastodon.uid], [], []]);
  });
});

test('the commands, four workers and a kill', async (t) => {
  const [mastodon, bluesky] = [await startMastodon(t), await startBluesky(t)];
  const program = await startProgram(t, { WORKERS: '4' });
  const outputs = [];
  const run = async (args, input) => {
    outputs.push(await runCommand(args, program.env, { input }));
    return outputs.at(-1);
  };
  assert.match(
    (await run(['connect', 'mastodon', mastodon.url, '--default'], `${mastodon.token}\n`)).stdout,
    /^Connected @ada@/,
  );
  assert.equal((await run(['connect', 'bluesky', 'ada.test', '--service', bluesky.url], bluesky.password)).code, 0);
  const { accounts } = JSON.parse((await run(['connect', '--json'])).stdout);
  assert.deepEqual(
    accounts.map(({ uid, is_default }) => [uid, is_default]),
    [
      [mastodon.uid, true],
      [bluesky.uid, false],
    ],
  );

  const site = await openSite(t, program.env);
  // The server dies when a post has been made and its answer has not been sent.
  for (let passed = 0; passed < 3; passed++) mastodon.once(/^POST \/api\/v1\/statuses$/, (serve) => serve());
  mastodon.once(/^POST \/api\/v1\/statuses$/, async (serve) => {
    await serve();
    await program.kill();
  });
  const texts = Array.from({ length: 10 }, (_, index) => `Note ${index}`);
  const notes = await Promise.all(
    texts.map((content) => site.publish({ content, 'mp-syndicate-to': [mastodon.uid, bluesky.uid] })),
  );
  await program.exited;
  const restarted = await startProgram(t, program.env);
  const { copied, syndication } = copying(site);
  await copied();
  assert.deepEqual(
    mastodon
      .own()
      .map(({ sent }) => sent.status)
      .sort(),
    texts,
  );
  assert.deepEqual([...bluesky.records.values()].map(({ text }) => text).sort(), texts);
  assert.equal(new Set(notes.flatMap(syndication)).size, 20);

  const secrets = [mastodon.token, bluesky.password, `access-${bluesky.session}`, `refresh-${bluesky.session}`];
  mastodon.token = 'revoked';
  const findings = JSON.parse((await run(['doctor', '--json'])).stdout).findings.filter(
    ({ check }) => check === 'accounts',
  );
  assert.deepEqual(
    findings.map(({ status, paste }) => [status, paste?.[0]]),
    [
      ['failure', `starpunk connect mastodon ${mastodon.url}`],
      ['ok', undefined],
    ],
  );

  const folder = join(tempFolder(t), 'export');
  assert.equal((await run(['export', folder])).code, 0);
  const files = readdirSync(folder, { recursive: true }).filter((name) => /\.\w+$/.test(name));
  const written = JSON.stringify([
    outputs,
    program.output,
    restarted.output,
    files.map((name) => readFileSync(join(folder, name), 'utf8')),
  ]);
  assert.ok(written.includes(mastodon.own()[0].url));
  assert.deepEqual(
    secrets.filter((secret) => written.includes(secret)),
    [],
  );

  assert.match((await run(['disconnect', 'nobody'])).stderr, /No account "nobody"/);
  assert.match((await run(['disconnect', 'ada.test'])).stdout, /Disconnected @ada\.test/);
  assert.match((await run(['connect'])).stdout, /^mastodon .*\(default\)\n$/);
});
