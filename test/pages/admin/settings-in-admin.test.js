import assert from 'node:assert/strict';
import { test } from 'node:test';
import { csrfTokenOf } from '../../../dist/base/tokens.js';
import { insertPasskey, listPasskeys, whyUnusable } from '../../../dist/core/sessions/passkeys.js';
import { settingOf, settingsOf, storeSettings } from '../../../dist/core/settings/admin-settings.js';
import { runBackup } from '../../../dist/operations/backups/making/run.js';
import { backupsAt, restoreNewest } from '../../../dist/operations/backups/restoring/from-folder.js';
import { importPath } from '../../../dist/operations/transfer/pipeline/import.js';
import { verifyToken } from '../../../dist/protocols/indieauth/verify.js';
import { workspace } from '../../base/db/support.js';
import { backupNames } from '../../operations/backups/support.js';
import { fileOf } from '../../operations/transfer/archives.js';
import { startRemote } from '../../support/fediverse.js';
import { formFields, textOf } from '../../support/forms.js';
import { signIn, visitor } from '../../support/owner.js';
import { startPeer } from '../../support/peer.js';
import { startProvider } from '../../support/provider.js';
import { openSite, startSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

async function refusalOf(posting) {
  const response = await posting;
  assert.equal(response.status, 400);
  return textOf(await response.text(), '#problem');
}

/** Another server on the same data, as after a restart with other settings. */
const restarted = (t, { env }, settings) =>
  startSite(t, { DATA_DIR: env.DATA_DIR, BASE_URL: env.BASE_URL, ...settings });

async function signInAt(provider, site) {
  const client = visitor(site);
  const back = await provider.approve((await client.post('/auth/login')).headers.get('location'));
  await client.get(back.slice(site.url.length));
  const _csrf = csrfTokenOf(client.cookies.get('starpunk_session'));
  return { ...client, post: (route, form) => client.post(route, { _csrf, ...form }) };
}

test('a variable wins and shows as fixed, and taking it away turns its feature off', async (t) => {
  const [site, provider] = [await startSite(t), await startProvider(t)];
  const { context } = site;
  const typed = {
    FEDIVERSE_USERNAME: 'typed',
    ADMIN_ME: `${provider.me}typed`,
    WEBSUB_HUB: `${provider.origin}/typed`,
  };
  await context.db.write(() => storeSettings(context, typed));
  const given = { FEDIVERSE_USERNAME: 'ada', ADMIN_ME: provider.me, WEBSUB_HUB: `${provider.origin}/hub` };
  const fixed = await restarted(t, site, { ...given, BACKUP_INTERVAL: '5400', BACKUP_KEEP: '3' });
  const owner = await signIn(fixed);
  for (const [page, fields, shown] of [
    ['fediverse', { username: 'eve' }, /ada Fixed by FEDIVERSE_USERNAME in the environment/],
    ['apps', { ADMIN_ME: `${provider.me}eve` }, /\/ Fixed by ADMIN_ME in the environment/],
    ['hub', { WEBSUB_HUB: '' }, /\/hub Fixed by WEBSUB_HUB in the environment/],
    ['backups/schedule', { BACKUP_KEEP: '1' }, /Every 90 minutes Fixed by BACKUP_INTERVAL.* 3 Fixed by BACKUP_KEEP/],
  ]) {
    await owner.post(`/admin/${page}`, fields);
    assert.match(textOf(await owner.text(`/admin/${page}`), 'main'), shown);
  }
  assert.equal((await owner.post('/admin/fediverse/off')).status, 400);

  assert.deepEqual(
    Object.keys(given).map((name) => settingOf(context, name)),
    [undefined, undefined, undefined],
  );
  assert.equal((await site.request('/activitypub/actor')).status, 404);
  const offered = formFields(await (await signIn(site)).text('/admin/fediverse'), 'main form');
  assert.deepEqual([offered.username, offered.domain], ['ada', '']);
});

test('bad input is refused, and an address on a private network is never asked', async (t) => {
  const [site, peer] = [await startSite(t, { DEV_MODE: 'false' }), await startPeer(t)];
  const owner = await signIn(site);
  const before = settingsOf(site.context);
  for (const [page, fields, why] of [
    ['hub', { WEBSUB_HUB: peer.url }, /127.0.0.1 is on a private network/],
    ['hub', { WEBSUB_HUB: peer.url.replace('127.0.0.1', 'localhost') }, /localhost is on a private network/],
    ['hub', { WEBSUB_HUB: 'a "hub"' }, /must be a full http/],
    ['apps', { ADMIN_ME: peer.url }, /Your address must be an https URL with a domain name/],
    ['apps', { INDIEAUTH_TOKEN_URL: peer.url }, /token endpoint must be https/],
    ['apps', { INDIEAUTH_METADATA_URL: `https://${peer.host}/` }, /private network/],
    ['fediverse', { username: '' }, /Choose a name/],
    ['fediverse', { username: 'ada@example.com' }, /with no domain/],
    ['fediverse', { username: 'ada', domain: peer.host }, /private network/],
    ['backups/schedule', { BACKUP_INTERVAL: '1', BACKUP_KEEP: '14' }, /Choose from the list/],
    ['backups/schedule', { BACKUP_INTERVAL: '3600', BACKUP_KEEP: '0' }, /from 1 to/],
  ]) {
    assert.match(await refusalOf(owner.post(`/admin/${page}`, fields)), why);
  }
  assert.deepEqual([settingsOf(site.context), peer.requests], [before, []]);
  assert.match(await owner.text('/admin/fediverse'), /Nobody can follow the site at .* only on your own machine/);
});

test('a handle that has followers changes only when the owner insists', async (t) => {
  const site = await startSite(t);
  const owner = await signIn(site);
  const name = async () => JSON.parse(await site.text('/activitypub/actor')).preferredUsername;
  await owner.post('/admin/fediverse', { username: 'slip' });
  await owner.post('/admin/fediverse', { username: ' @ada ' });
  assert.equal(await name(), 'ada');
  await (await startRemote(t, site)).account('gus').follow();
  assert.match(await refusalOf(owner.post('/admin/fediverse', { username: 'eve' })), /1 follower as @ada@/);
  await owner.post('/admin/fediverse/off');
  assert.match(await refusalOf(owner.post('/admin/fediverse', { username: 'eve' })), /1 follower as @ada@/);
  assert.equal((await site.request('/activitypub/actor')).status, 404);
  await owner.post('/admin/fediverse', { username: 'eve', confirm: 'yes' });
  assert.equal(await name(), 'eve');
});

test('a new address never signs out the browser that gives it, and the owner decides on the other ways in', async (t) => {
  const [site, first, second] = [await startSite(t), await startProvider(t), await startProvider(t)];
  const { context } = site;
  await (await signIn(site)).post('/admin/apps', { ADMIN_ME: first.me });
  const [here, phone] = [await signInAt(first, site), await signInAt(first, site)];
  const passkey = { credentialId: 'a', publicKey: Buffer.alloc(1), counter: 0, host: '127.0.0.1', name: 'Phone' };
  await context.db.write(() => insertPasskey(context.db, { ...passkey, me: first.me }));
  const waysIn = async () => [
    ...(await Promise.all([here, phone].map(async (client) => (await client.get('/admin/notes')).status === 200))),
    !/was added by/.test(whyUnusable(settingsOf(context), listPasskeys(context.db)[0])),
  ];

  const asked = await (await here.post('/admin/apps', { ADMIN_ME: second.me })).text();
  assert.match(textOf(asked, 'legend'), /^1 passkey and 1 other session came by/);
  assert.equal(settingOf(context, 'ADMIN_ME'), first.me);
  await here.post('/admin/apps', { ADMIN_ME: second.me, others: 'keep' });
  assert.deepEqual(await waysIn(), [true, true, true]);
  await here.post('/admin/apps', { ADMIN_ME: '', others: 'end' });
  assert.deepEqual(await waysIn(), [true, false, false]);
});

test('a token whose check was under way at the change is not remembered', async (t) => {
  const [site, first, second] = [await startSite(t), await startProvider(t), await startProvider(t)];
  const [owner, token] = [await signIn(site), first.issueToken()];
  await owner.post('/admin/apps', { ADMIN_ME: first.me });
  let release;
  first.fault = (_response, call, answer) => {
    if (call.kind === 'verify' && !release) release = answer;
    else answer();
  };
  const underWay = verifyToken(site.context, token);
  await waitFor(() => release);
  await owner.post('/admin/apps', { ADMIN_ME: second.me });
  release();
  await underWay;
  await assert.rejects(verifyToken(site.context, token), { statusCode: 401 });
});

test('a remembered token outlives no change of the owner by a variable or a restore', async (t) => {
  const [site, first, second] = [await startSite(t), await startProvider(t), await startProvider(t)];
  const [owner, tokens] = [await signIn(site), [first.issueToken(), second.issueToken()]];
  const { DATA_DIR, BASE_URL } = site.env;
  async function accepted(settings) {
    const { context } = await openSite(t, { DATA_DIR, BASE_URL, DEV_MODE: 'true', ...settings });
    const answers = await Promise.allSettled(tokens.map((token) => verifyToken(context, token)));
    return answers.map(({ status }) => status === 'fulfilled');
  }
  assert.deepEqual(await accepted({ ADMIN_ME: first.me }), [true, false]);
  assert.deepEqual(await accepted({}), [false, false]);
  await owner.post('/admin/apps', { ADMIN_ME: second.me });
  assert.deepEqual(await accepted({}), [false, true]);
  await runBackup(settingsOf(site.context), true);
  assert.deepEqual(await accepted({ ADMIN_ME: first.me }), [true, false]);

  const [{ config }, folder] = [workspace(t), site.context.config.BACKUP_DIR];
  await restoreNewest(config, folder, await backupsAt(folder), false);
  assert.deepEqual(await accepted({ DATA_DIR: config.DATA_DIR, ADMIN_ME: first.me }), [true, false]);
  assert.deepEqual(await accepted({ DATA_DIR: config.DATA_DIR }), [false, true]);
});

test('the verdict stands beside the settings, and a secret is never shown or sent to the next provider', async (t) => {
  const [site, secret] = [await startSite(t), 'hush-hush'];
  const me = `${site.url}/`;
  const [first, second] = [await startProvider(t, { me, secret }), await startProvider(t, { me })];
  const owner = await signIn(site);
  const save = async (changes) => {
    const fields = formFields(await owner.text('/admin/apps'), 'main form');
    return (await owner.follow(await owner.post('/admin/apps', { ...fields, ...changes }))).text();
  };
  assert.match(textOf(await save({ ADMIN_ME: me }), '#endpoints'), /Failed.*no IndieAuth provider is set/);
  await save({ INDIEAUTH_METADATA_URL: first.metadataUrl, INDIEAUTH_INTROSPECTION_SECRET: secret });
  const page = await save({});
  assert.match(textOf(page, '#provider'), /OK.*refuses a made-up token/);
  assert.equal(first.callsOf('verify').at(-1).headers.authorization, `Bearer ${secret}`);
  await save({ INDIEAUTH_METADATA_URL: second.metadataUrl });
  assert.ok(second.callsOf('verify').length > 0);
  assert.ok(!JSON.stringify([page, second.calls, site.logs]).includes(secret));
});

test('the site is offered as the owner’s address only where it would be accepted', async (t) => {
  const formAt = async (BASE_URL) => {
    const owner = await signIn(await startSite(t, { BASE_URL, DEV_MODE: 'false' }));
    const page = await owner.text('/admin/apps?starter=1');
    return [formFields(page, 'main form').ADMIN_ME, textOf(page, 'main form').includes('cannot be your address')];
  };
  assert.deepEqual(await formAt('https://ada.example/'), ['https://ada.example/', false]);
  assert.deepEqual(await formAt('http://localhost:8000/'), ['', true]);
});

test('keeping fewer backups is confirmed first, and a restore never lowers the number by itself', async (t) => {
  const site = await startSite(t);
  const { context } = site;
  const [owner, folder] = [await signIn(site), context.config.BACKUP_DIR];
  const keep = (BACKUP_KEEP, confirm) =>
    owner.post('/admin/backups/schedule', { BACKUP_INTERVAL: '0', BACKUP_KEEP, confirm });
  await site.publish('Kept');
  assert.equal((await keep('1')).status, 303);
  for (let n = 0; n < 3; n++) await runBackup({ ...settingsOf(context), BACKUP_KEEP: 3 }, true);
  await keep('3');
  assert.match(await refusalOf(keep('1')), /deletes the oldest 2 backups on this machine/);
  assert.match(await refusalOf(keep('1', '2')), /deletes the oldest 2 backups/);
  assert.equal((await keep('2', '2')).status, 303);
  await runBackup(settingsOf(context), false);
  assert.equal(backupNames(folder).length, 2);

  // Both were made while one was to be kept.
  const { config } = workspace(t);
  await restoreNewest(config, folder, await backupsAt(folder), false);
  const restored = settingsOf((await startSite(t, { DATA_DIR: config.DATA_DIR, BACKUP_DIR: folder })).context);
  assert.deepEqual([restored.BACKUP_INTERVAL, restored.BACKUP_KEEP], [0, 2]);
});

test('an export carries none of these settings', async (t) => {
  const [site, provider, copy] = [await startSite(t), await startProvider(t), await openSite(t)];
  const owner = await signIn(site);
  await site.publish('Kept');
  await owner.post('/admin/fediverse', { username: 'ada' });
  await owner.post('/admin/apps', { ADMIN_ME: provider.me, INDIEAUTH_INTROSPECTION_SECRET: 'hush' });
  const [before, zip] = [settingsOf(copy.context), await (await owner.get('/admin/transfer/export')).arrayBuffer()];
  assert.equal((await importPath(copy.context, fileOf(t, 'a.zip', Buffer.from(zip)))).imported, 1);
  assert.deepEqual(settingsOf(copy.context), before);
});
