import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from 'cheerio';
import { countJobs } from '../../../dist/base/jobs/store.js';
import { deleteNote } from '../../../dist/core/notes/writing/publishing.js';
import { checkFediverse } from '../../../dist/operations/doctor/fediverse.js';
import { recordFailure } from '../../../dist/protocols/activitypub/stored/failures.js';
import { actorDocument, startFederatedSite, startRemote } from '../../support/fediverse.js';
import { freePort, startHttpServer } from '../../support/net.js';
import { signIn } from '../../support/owner.js';
import { pressButton, settled, skipPauses } from '../../support/peer.js';
import { runCommand, startProgram } from '../../support/program.js';
import { openSite, startSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

const types = (activities) => activities.map(({ type }) => type);

test('without the setting no route answers, and nothing is queued', async (t) => {
  const site = await startSite(t);
  const { slug } = await site.publish('Tea');
  const routes = [
    `/.well-known/webfinger?resource=${site.url}/`,
    '/.well-known/nodeinfo',
    '/activitypub/actor',
    '/activitypub/outbox',
  ];
  for (const route of routes) assert.equal((await site.request(route)).status, 404, route);
  assert.equal((await site.request('/activitypub/inbox', { method: 'POST' })).status, 404);
  assert.match(await (await signIn(site)).text('/admin/fediverse'), /Turn it on/);
  assert.doesNotMatch(await site.text(`/notes/${slug}`), /activity\+json/);
  assert.equal(countJobs(site.context.db, ['waiting', 'running', 'done', 'skipped']), 0);
});

test('a site on a sub-path, with its handle on another domain', async (t) => {
  let isRedirecting = false;
  const domain = await startHttpServer(t, ({ url }, response) =>
    response.writeHead(isRedirecting ? 302 : 404, { location: site.url + url }).end(),
  );
  const FEDIVERSE_DOMAIN = new URL(domain).host;
  const PORT = String(await freePort());
  const site = await startFederatedSite(t, { PORT, BASE_URL: `http://127.0.0.1:${PORT}/blog`, FEDIVERSE_DOMAIN });

  const finger = (resource) => site.request(`/.well-known/webfinger?${new URLSearchParams({ resource })}`);
  for (const resource of [`acct:ada@${FEDIVERSE_DOMAIN}`, `acct:ADA@127.0.0.1:${PORT}`, site.actor]) {
    const { subject, links } = await (await finger(resource)).json();
    assert.deepEqual([subject, links[0].href], [`acct:ada@${FEDIVERSE_DOMAIN}`, site.actor]);
  }
  assert.deepEqual([(await finger(`acct:bob@${FEDIVERSE_DOMAIN}`)).status, (await finger('')).status], [404, 400]);
  const { software, protocols } = await site.json((await site.json('/.well-known/nodeinfo')).links[0].href);
  assert.deepEqual([software.name, protocols], ['starpunk', ['activitypub']]);
  assert.equal((await (await startRemote(t, site)).account('bob').follow()).status, 202);

  const [missing] = await checkFediverse(site.context);
  assert.equal(missing.status, 'failure');
  assert.ok(
    missing.paste.includes(
      `location = /.well-known/webfinger { return 302 ${site.url}/.well-known/webfinger$is_args$args; }`,
    ),
  );
  isRedirecting = true;
  assert.deepEqual(
    (await checkFediverse(site.context)).map(({ status }) => status),
    ['ok', 'ok', 'ok'],
  );
});

test('the key outlasts a restart, a new name is warned of, and what was deleted while off is withdrawn', async (t) => {
  const first = await startProgram(t, { FEDIVERSE_USERNAME: 'ada' });
  const beside = await openSite(t, first.env);
  const remote = await startRemote(t, { ...beside, url: first.url });
  const keyOf = async () => (await (await fetch(`${first.url}/activitypub/actor`)).json()).publicKey;
  const key = await keyOf();
  await remote.account('bob').follow();
  const note = await beside.publish('Tea');
  await remote.news();
  await first.stop();
  await deleteNote((await openSite(t, { ...first.env, FEDIVERSE_USERNAME: '' })).context, note.id);

  const second = await startProgram(t, { ...first.env, FEDIVERSE_USERNAME: 'grace' });
  assert.deepEqual(await keyOf(), key);
  assert.deepEqual(types(await remote.news()), ['Delete']);
  const warning = /1 follower as @ada@.*now @grace@/;
  assert.match(second.logs().find(({ event }) => event === 'fediverse_renamed').msg, warning);
  assert.match((await runCommand(['doctor'], second.env)).stdout.replace(/\s+/g, ' '), warning);
  const owner = await signIn(second);
  assert.match(await owner.text('/admin/fediverse'), warning);
  await owner.post('/admin/fediverse/rename');
  assert.doesNotMatch(await owner.text('/admin/fediverse'), warning);
});

test('the owner’s page', async (t) => {
  const site = await startFederatedSite(t);
  const { db } = site.context;
  const owner = await signIn(site);
  const remote = await startRemote(t, site);
  const page = async (query = '') => load(await owner.text(`/admin/fediverse${query}`));
  const [bob, eve] = [remote.account('bob'), remote.account('eve')];
  for (const account of [bob, eve]) await account.follow();
  await remote.news();

  await t.test('a removed follower may come back, and a blocked one may not', async () => {
    assert.equal((await page())('.handle').text(), `@ada@${new URL(site.url).host}`);
    await pressButton(site, owner, await page('?q=BOB'), 'Remove');
    await pressButton(site, owner, await page('?q=eve'), 'Block');
    await waitFor(() => remote.deliveries().length === 5);
    const news = await remote.news();
    const toldTo = (name) => news.filter(({ path }) => path === `/users/${name}/inbox`).map(({ type }) => type);
    assert.deepEqual(
      [toldTo('bob'), toldTo('eve')],
      [
        ['Reject', 'Block', 'Undo'],
        ['Reject', 'Block'],
      ],
    );
    for (const account of [bob, eve]) await account.follow();
    assert.deepEqual(
      (await page())('[aria-labelledby=followers] li a')
        .toArray()
        .map((link) => link.attribs.href),
      [`${remote.url}/@bob`],
    );
    await remote.news();
  });

  await t.test('a failing server shows, and can be tried again', async () => {
    await db.write(() => recordFailure(db, 'down.example', 'It answered <503>.'));
    assert.match((await page())('[aria-labelledby=failing]').text(), /down\.example Failing\s+It answered <503>\./);
    await pressButton(site, owner, await page(), 'Try now');
    assert.doesNotMatch((await page()).text(), /down\.example/);
  });

  await t.test('an old account is named, so that it can move here', async () => {
    const refused = await owner.post('/admin/fediverse/add-alias', { account: 'no handle' });
    assert.deepEqual([refused.status, load(await refused.text())('#old').val()], [400, 'no handle']);
    await owner.post('/admin/fediverse/add-alias', { account: ` ${remote.account('old').handle} ` });
    assert.deepEqual((await remote.news())[0].object.alsoKnownAs, [remote.account('old').id]);
    await pressButton(site, owner, await page(), 'Forget');
    assert.equal((await site.json(site.actor)).alsoKnownAs, undefined);
    await remote.news();
  });

  await t.test('followers move only to an account that names this one', async () => {
    const next = remote.account('next');
    const move = (confirm) => owner.post('/admin/fediverse/move', { account: next.id, confirm });
    assert.match(await (await move('yes')).text(), /does not name this site/);
    remote.serve({ ...actorDocument(remote.url, 'next'), alsoKnownAs: [site.actor] });
    assert.deepEqual([(await move()).status, (await move('yes')).status], [400, 303]);
    await skipPauses(site);
    await settled(site);
    const [update, { type, object, target }] = await remote.news();
    assert.deepEqual([update.object.movedTo, type, object, target], [next.id, 'Move', site.actor, next.id]);
    await remote.account('late').follow();
    assert.deepEqual(types(await remote.news()), ['Reject']);
    await pressButton(site, owner, await page(), 'Take followers again');
    assert.equal((await site.json(site.actor)).movedTo, undefined);
  });
});

test('the address that a handle is linked to leads home', async (t) => {
  const site = await startFederatedSite(t);
  assert.equal((await site.request('/@ada')).headers.get('location'), `${site.url}/`);
  assert.equal((await site.request('/@bob')).status, 404);
});
