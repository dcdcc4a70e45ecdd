import assert from 'node:assert/strict';
import { join } from 'node:path';
import { load } from 'cheerio';
import pino from 'pino';
import { parseConfig } from '../../../dist/base/config/config.js';
import { openSite } from '../../../dist/program/open-site.js';
import { startBluesky } from '../../support/bluesky.js';
import { defer } from '../../support/cleanup.js';
import { startRemote } from '../../support/fediverse.js';
import { tempFolder } from '../../support/folders.js';
import { startMastodon } from '../../support/mastodon.js';
import { signIn } from '../../support/owner.js';
import { MENTIONABLE, pressButton, startPeer } from '../../support/peer.js';
import { runCommand, startProgram } from '../../support/program.js';
import { publisher } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

export const HELD = '/admin/jobs/held';

/** The built server, its owner, and a look into its database. */
export async function serve(t, settings) {
  const program = await startProgram(t, settings);
  const context = await openSite(parseConfig(program.env), pino({ level: 'silent' }));
  const { db } = context;
  defer(t, () => db.connection.open && db.close());
  const owner = await signIn(program);
  const heldPage = async () => load(await owner.text(HELD));
  const busy = () =>
    db.all(
      "SELECT kind, result FROM jobs WHERE due_at IS NOT NULL AND kind NOT IN ('read-responses', 'read-accounts')",
    );
  const quiet = () =>
    waitFor(
      () => busy().length === 0,
      () => JSON.stringify(busy()),
    );
  return {
    ...program,
    context,
    owner,
    quiet,
    publish: publisher(context),
    async stop() {
      db.close();
      await program.stop();
    },
    /** What the page says is held, once nothing is under way. */
    async held() {
      await quiet();
      const $ = await heldPage();
      return $('.held strong')
        .toArray()
        .map((each) =>
          $(each)
            .text()
            .replace(/127\.0\.0\.1:\d+/, 'peer'),
        )
        .sort();
    },
    /** Presses a button of that page, in the row that has `words`. */
    async press(label, words) {
      const $ = await heldPage();
      if (words)
        $('.held li')
          .filter((_, row) => !$(row).text().includes(words))
          .remove();
      assert.equal((await pressButton(program, owner, $, label)).status, 303);
      await quiet();
    },
  };
}

/** A site with two accounts, a follower, a hub and a page to link to. */
export async function connectedSite(t) {
  const [mastodon, bluesky] = [await startMastodon(t), await startBluesky(t)];
  const [blog, hub] = [await startPeer(t, { '/post': MENTIONABLE }), await startPeer(t)];
  const settings = { FEDIVERSE_USERNAME: 'ada', WEBSUB_HUB: hub.url, BACKUP_INTERVAL: '0' };
  const site = await serve(t, settings);
  const remote = await startRemote(t, site);
  await site.owner.post('/admin/accounts/mastodon', { server: mastodon.url, token: mastodon.token });
  await site.owner.post('/admin/accounts/bluesky', {
    handle: 'ada.test',
    password: bluesky.password,
    service: bluesky.url,
  });
  await remote.account('fan').follow();
  await waitFor(() => remote.deliveries().length > 0, 'the Accept');
  await site.quiet();

  /** What the peers have been told since the last call. */
  function told() {
    const news = [
      ...mastodon.requests
        .splice(0)
        .flatMap(({ line }) => (line.startsWith('GET') ? [] : `Mastodon ${line.split(' ')[0]}`)),
      ...bluesky.requests
        .splice(0)
        .flatMap(({ line }) => (line.startsWith('GET') ? [] : `Bluesky ${line.split('.').at(-1)}`)),
      ...remote.requests.splice(0).flatMap(({ activity }) => (activity ? `follower ${activity.type}` : [])),
      ...blog.requests.splice(0).flatMap(({ method }) => (method === 'POST' ? 'Webmention' : [])),
      ...hub.requests.splice(0).map(() => 'hub'),
    ];
    return [...new Set(news)].sort();
  }
  told();
  const note = (words, more) => ({
    content: `${words} [there](${blog.url}/post)`,
    'mp-syndicate-to': [mastodon.uid, bluesky.uid],
    ...more,
  });
  return { site, settings, mastodon, bluesky, remote, told, note };
}

export async function succeeds(args, env) {
  const { code, stdout, stderr } = await runCommand(args, env);
  assert.equal(code, 0, stderr);
  return stdout;
}

export async function archiveOf(t, { env }) {
  const file = join(tempFolder(t), 'site.tar.gz');
  await succeeds(['backup', file], env);
  return file;
}
