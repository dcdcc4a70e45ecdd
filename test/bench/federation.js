// Every host is a server of this process on 127.0.0.0/8. FEDERATION_SCALE=0.02 tries both parts at a small size.
import { once } from 'node:events';
import { Agent, createServer } from 'node:http';
import { currentGeneration, routesOutdatedSince } from '../../dist/base/db/generation.js';
import { findNoteBySlug } from '../../dist/core/notes/store.js';
import { updateSiteSettings } from '../../dist/core/update-settings.js';
import { storeAccount } from '../../dist/protocols/activitypub/stored/accounts.js';
import { storeFollower } from '../../dist/protocols/activitypub/stored/followers.js';
import { objectIdOf } from '../../dist/protocols/activitypub/stored/posts.js';
import { defer } from '../support/cleanup.js';
import { accountAt, cavageHeaders, startRemote } from '../support/fediverse.js';
import { rawRequest } from '../support/net.js';
import { openSite } from '../support/site.js';
import { copySite } from './fixtures.js';
import { figure, launchStarPunk, report, wrk } from './tools.js';

const SCALE = Math.min(1, Number(process.env.FEDERATION_SCALE ?? 1));
const [HOSTS, LIKES] = [1000, 5000].map((count) => Math.ceil(count * SCALE));
const FOLLOWERS_PER_HOST = 10;
const TARGET_SECONDS = 60;
const GIVE_UP_SECONDS = 180;

/** A federating server on a copy of `data`, and its database opened beside it. */
export async function launchFederated(t, data, settings = {}) {
  const DATA_DIR = copySite(t, data);
  const env = { DEV_MODE: 'true', FEDIVERSE_USERNAME: 'ada', BACKUP_INTERVAL: '0', ...settings };
  const server = await launchStarPunk(t, DATA_DIR, env);
  const { port } = new URL(server.url);
  const beside = await openSite(t, { ...env, DATA_DIR, PORT: port });
  return { ...beside, ...server, root: beside.context.urls.root };
}

export async function startHost(t, index, handler) {
  const address = `127.1.${Math.floor(index / 250)}.${(index % 250) + 1}`;
  const server = createServer(handler).listen(0, address);
  await once(server, 'listening');
  defer(t, () => server.close().closeAllConnections());
  return `http://${address}:${server.address().port}`;
}

/** The worst case: no host has a shared inbox, so every follower costs a signed request. */
export async function fanOut(t, data) {
  const site = await launchFederated(t, await data.small());
  const { db } = site.context;
  const reached = new Set();
  let lastAt;
  const take = (request, response) =>
    request.resume().on('end', () => {
      reached.add(request.headers.host + request.url);
      lastAt = performance.now();
      response.writeHead(202).end();
    });
  const hangs = (index) => index % 10 === 0;
  let expected = 0;
  for (let index = 0; index < HOSTS; index++) {
    const origin = await startHost(t, index, hangs(index) ? () => {} : take);
    if (!hangs(index)) expected += FOLLOWERS_PER_HOST;
    await db.write(() => {
      for (let n = 0; n < FOLLOWERS_PER_HOST; n++) {
        const id = `${origin}/users/u${n}`;
        storeAccount(db, {
          id,
          handle: id,
          name: '',
          url: id,
          inbox: `${id}/inbox`,
          sharedInbox: null,
          keyId: '',
          publicKey: '',
        });
        storeFollower(db, id, `${id}/follow`);
      }
    });
  }

  await wrk(site.url);
  const idle = await wrk(site.url, { seconds: 6 });
  const start = performance.now();
  await site.publish('Morning walk by the *river*, then tea and a book #topic1');
  const rates = [];
  while (reached.size < expected && performance.now() - start < GIVE_UP_SECONDS * 1000) rates.push(await wrk(site.url));
  const seconds = (lastAt - start) / 1000;
  // The last run may outlast the deliveries.
  const during = rates.slice(0, Math.max(1, rates.length - 1));
  const share = during.reduce((sum, rate) => sum + rate) / during.length / idle;
  report(
    `A note to ${figure(HOSTS * FOLLOWERS_PER_HOST)} followers’ own inboxes on ${figure(HOSTS)} hosts, a tenth hanging`,
    `${figure(reached.size)} of the ${figure(expected)} that answer in **${figure(seconds, 1)} s**; readers keep **${figure(share, 2)}** of ${figure(idle)}/s`,
    `within ${TARGET_SECONDS} s, and at least 0.5`,
    reached.size === expected && seconds <= TARGET_SECONDS && share >= 0.5,
  );
}

/** Each like is from an account not seen before, so its key has to be fetched, and it shows at once. */
export async function likes(t, data) {
  const site = await launchFederated(t, await data.small());
  const { db } = site.context;
  await updateSiteSettings(db, { showsReactions: true });
  const note = findNoteBySlug(db, 'n20');
  const object = `${site.root}/activitypub/notes/${objectIdOf(db, note)}`;
  const remotes = await Promise.all(Array.from({ length: 20 }, () => startRemote(t, site)));
  const inbox = '/activitypub/inbox';
  const requests = Array.from({ length: LIKES }, (_, n) => {
    const { id, newId } = accountAt(remotes[n % remotes.length].url, `u${n}`, site.url);
    const body = JSON.stringify({ id: newId(), type: 'Like', actor: id, object });
    return { method: 'POST', body, headers: cavageHeaders(site.root + inbox, body, { keyId: `${id}#main-key` }) };
  }).values();
  const agent = new Agent({ keepAlive: true });
  defer(t, () => agent.destroy());

  const generation = currentGeneration(db);
  const start = performance.now();
  const sender = async () => {
    for (const request of requests) await rawRequest(site.url + inbox, { ...request, agent });
  };
  await Promise.all(Array.from({ length: 32 }, sender));
  const seconds = (performance.now() - start) / 1000;
  const kept = db.get("SELECT count(*) AS count FROM mentions WHERE note_id = ? AND type = 'like'", note.id).count;
  const others = routesOutdatedSince(db, 0).filter((route) => route !== '/notes/n20' && route !== '/activitypub/actor');
  const lost = currentGeneration(db) === generation ? others.length : 'all';
  report(
    `${figure(LIKES)} likes of one note from new accounts, 32 at a time`,
    `**${figure(kept)}** kept in ${figure(seconds, 1)} s; other pages dropped from the cache: **${lost}**`,
    `all within ${TARGET_SECONDS} s, and none`,
    kept === LIKES && seconds <= TARGET_SECONDS && lost === 0,
  );
}
