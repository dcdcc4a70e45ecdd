import assert from 'node:assert/strict';
import { test } from 'node:test';
import { tempFolder } from '../../support/folders.js';
import { startSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

const dateOf = (site) => waitFor(async () => (await site.request('/feed.atom')).headers.get('last-modified'));
const statusSince = async (site, date) =>
  (await site.request('/feed.atom', { headers: { 'if-modified-since': date } })).status;

test('Last-Modified is never later than Date, and never hides a change', async (t) => {
  const site = await startSite(t);
  let seen = await dateOf(site);
  for (let n = 0; n < 8; n++) {
    await site.publish(`Note ${n}`);
    const { status, headers } = await site.request('/feed.atom', { headers: { 'if-modified-since': seen } });
    assert.equal(status, 200);
    seen = headers.get('last-modified') ?? seen;
    assert.ok(Date.parse(seen) <= Date.parse(headers.get('date')), `${seen} is after ${headers.get('date')}`);
  }
  assert.equal(await statusSince(site, await dateOf(site)), 304);
});

test('a setting that changes the feeds gives them a new date, and a restart does not', async (t) => {
  let env = { DATA_DIR: tempFolder(t), BASE_URL: 'https://old.example/' };
  let site = await startSite(t, env);
  await site.publish('Hello');
  const changes = [
    [{}, 304],
    [{ BASE_URL: 'https://new.example/' }, 200],
    [{ WEBSUB_HUB: 'http://127.0.0.1:9/' }, 200],
    [{ RSS_ITEM_LIMIT: '3' }, 200],
  ];
  for (const [change, status] of changes) {
    const date = await dateOf(site);
    env = { ...env, ...change };
    site = await startSite(t, env);
    assert.equal(await statusSince(site, date), status, JSON.stringify(change));
  }
});
