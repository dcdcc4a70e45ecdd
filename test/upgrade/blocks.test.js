import assert from 'node:assert/strict';
import { join } from 'node:path';
import test from 'node:test';
import Database from 'better-sqlite3';
import { startFederatedSite, startRemote } from '../support/fediverse.js';
import { signIn } from '../support/owner.js';
import { jobsOf, skipPauses } from '../support/peer.js';
import { waitFor } from '../support/wait.js';
import { loadDump } from './dumps.js';

test('those whom 1.1.0 blocked on GoToSocial, where they still follow, are sent a Block', async (t) => {
  const [gotosocial, mastodon] = [await startRemote(t), await startRemote(t)];
  const { DATA_DIR } = loadDump(t, '1.1.0');
  const old = new Database(join(DATA_DIR, 'starpunk.db'));
  const know = old.prepare("INSERT INTO fediverse_accounts VALUES (?, '127.0.0.1', '', '', '', '', NULL, ?, ?, '')");
  const rule = old.prepare("INSERT INTO mention_accounts VALUES (?, '', ?)");
  know.run(`${gotosocial.url}/users/gus`, Date.now(), `${gotosocial.url}/users/gus/main-key`);
  know.run(`${mastodon.url}/users/max`, Date.now(), `${mastodon.url}/users/max#main-key`);
  const hal = `${gotosocial.url}/users/hal`;
  for (const account of [hal, `${gotosocial.url}/users/gone`, `${mastodon.url}/users/mal`])
    rule.run(account, 'blocked');
  rule.run(`${gotosocial.url}/users/gus`, 'trusted');
  old.close();
  gotosocial.documents['/users/gone'] = 410;

  const site = await startFederatedSite(t, { BASE_URL: 'https://blog.example/', DATA_DIR, SESSION_SECURE: 'false' });
  const delivered = async (count) => {
    await waitFor(async () => {
      await skipPauses(site);
      return gotosocial.deliveries().length === count;
    });
    return gotosocial.deliveries().at(-1);
  };
  const { path, activity: block } = await delivered(1);
  assert.deepEqual([path, block.type, block.object], ['/users/hal/inbox', 'Block', hal]);
  const states = () => jobsOf(site, 'tell-block').map(({ state }) => state);
  await waitFor(() => String(states().sort()) === 'done,skipped', states);
  assert.deepEqual(mastodon.deliveries(), []);

  await (await signIn(site)).post('/admin/mentions/accounts', { account: hal, rule: 'none' });
  const { activity: undo } = await delivered(2);
  assert.deepEqual([undo.type, undo.object.id], ['Undo', block.id]);
});
