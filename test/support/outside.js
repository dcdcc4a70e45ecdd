import assert from 'node:assert/strict';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { startBluesky } from './bluesky.js';
import { defer } from './cleanup.js';
import { startFederatedSite, startRemote } from './fediverse.js';
import { startMastodon } from './mastodon.js';
import { rawRequest } from './net.js';
import { addDevice, startMailServer, startPushService, startTopic } from './notifications.js';
import { signIn } from './owner.js';
import { MENTIONABLE, startPeer } from './peer.js';
import { waitFor } from './wait.js';

function listen(t, channel, listener) {
  subscribe(channel, listener);
  defer(t, () => unsubscribe(channel, listener));
}

/** The patterns of all GET routes of the routers that are built from now on. */
function watchRoutes(t) {
  const patterns = new Set();
  listen(t, 'fastify.initialization', ({ fastify }) =>
    fastify.addHook('onRoute', ({ method, url }) => void (method === 'GET' && patterns.add(url))),
  );
  return patterns;
}

/** Every address that a pattern gives with these values in its parameters. */
function fill(pattern, values) {
  const [parameter, rule] = /:\w+(?:\((\^.*?(?:\$|\}))\))?|\*/.exec(pattern) ?? [];
  if (!parameter) return [pattern];
  const fitting = values.filter((value) => !rule || new RegExp(rule).test(value));
  assert.ok(fitting.length > 0, `Give a value that fits ${pattern}`);
  return fitting.flatMap((value) => fill(pattern.replace(parameter, encodeURIComponent(value)), values));
}

/** A site with every protocol on and someone listening on each, and all that those others can learn from it. */
export async function startWatchedSite(t) {
  const patterns = watchRoutes(t);
  const hosts = new Set();
  listen(t, 'undici:request:create', ({ request }) => hosts.add(new URL(request.origin).host));
  const peer = await startPeer(
    t,
    new Proxy({}, { get: (_, path) => (/^\/(endpoint|hub)/.test(path) ? undefined : MENTIONABLE) }),
  );
  const [topic, mail, push] = [await startTopic(t), await startMailServer(t), await startPushService(t)];
  const site = await startFederatedSite(t, { WEBSUB_HUB: `${peer.url}/hub`, NOTIFY_URL: topic.address, ...mail.env });
  const [remote, mastodon, bluesky] = [await startRemote(t, site), await startMastodon(t), await startBluesky(t)];
  const owner = await signIn(site);
  const phone = await addDevice(owner, push);
  await remote.account('fan').follow();
  await owner.post('/admin/accounts/mastodon', { server: mastodon.url, token: mastodon.token });
  await owner.post('/admin/accounts/bluesky', { handle: 'ada.test', password: bluesky.password, service: bluesky.url });
  bluesky.once(/uploadBlob/, () => ({ json: { blob: {} } }));
  const listeners = { peer, remote, mastodon, bluesky };
  const { db } = site.context;

  /** The requests since the last call, once every job that a change causes has run. */
  async function sent() {
    const unfinished = "state IN ('waiting', 'running') AND kind <> 'read-responses'";
    await waitFor(
      async () => {
        await db.write(() => db.run(`UPDATE jobs SET due_at = 0 WHERE state = 'waiting' AND ${unfinished}`));
        return !db.get(`SELECT 1 FROM jobs WHERE ${unfinished}`);
      },
      () => JSON.stringify(db.all(`SELECT * FROM jobs WHERE ${unfinished}`)),
    );
    const known = [site, ...Object.values(listeners), topic, push].map(({ url }) => new URL(url).host);
    assert.deepEqual(
      [...hosts].filter((host) => !known.includes(host)),
      [],
      'a request went where nobody listens',
    );
    const notified = [
      ...topic.messages.splice(0).map((message) => ({ who: 'topic', ...message })),
      ...mail.messages.splice(0).map((message) => ({ who: 'mail', ...message })),
      ...push.requests.splice(0).map((request) => ({ who: 'push', ...request, body: String(request.body) })),
    ];
    return Object.entries(listeners)
      .flatMap(([who, { requests }]) =>
        requests.splice(0).map(({ activity, body, ...request }) => ({ who, ...request, body: activity ?? body })),
      )
      .concat(notified);
  }

  /** What a stranger gets from every route. A redirect to the sign-in page repeats the question, which tells nothing. */
  async function fetched(values, query) {
    const routes = [...patterns].flatMap((pattern) => fill(pattern, pattern.startsWith('/admin') ? ['1'] : values));
    const answers = [];
    for (const route of [
      ...new Set(routes),
      ...[...patterns].filter((each) => !each.includes(':')).map((each) => each + query),
    ]) {
      const { headers, text } = await rawRequest(site.url + route);
      answers.push({
        who: route,
        headers: { ...headers, location: headers.location?.replace(/next=.*/, '') },
        body: text,
      });
    }
    return answers;
  }

  return { site, owner, ...listeners, phone, sent, fetched };
}
