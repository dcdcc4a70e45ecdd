import { createHash, generateKeyPairSync, randomUUID, sign, verify } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { nextJobId } from '../../dist/base/jobs/claims.js';
import { rawRequest, startHttpServer } from './net.js';
import { startSite } from './site.js';
import { waitFor } from './wait.js';

export const PUBLIC = 'https://www.w3.org/ns/activitystreams#Public';
export const ACTIVITY_JSON = 'application/activity+json';

export const newKeys = () => generateKeyPairSync('rsa', { modulusLength: 2048 });
export const KEYS = newKeys();

export const digestOf = (body) => createHash('sha256').update(body).digest('base64');
export const pemOf = ({ publicKey }) => publicKey.export({ type: 'spki', format: 'pem' });

/** Written out here, so that the product's library is not checked against itself. */
export function cavageHeaders(url, body, { keyId, keys = KEYS, date = new Date(), algorithm = 'rsa-sha256', omit }) {
  const { host, pathname, search } = new URL(url);
  const headers = { host, date: date.toUTCString(), digest: `SHA-256=${digestOf(body)}` };
  const covered = Object.entries({ '(request-target)': `post ${pathname}${search}`, ...headers }).filter(
    ([name]) => name !== omit,
  );
  const signature = sign('sha256', Buffer.from(covered.map((pair) => pair.join(': ')).join('\n')), keys.privateKey);
  const names = covered.map(([name]) => name).join(' ');
  return {
    ...headers,
    signature: `keyId="${keyId}",algorithm="${algorithm}",headers="${names}",signature="${signature.toString('base64')}"`,
  };
}

export function rfc9421Headers(url, body, { keyId, keys = KEYS, date = new Date(), omit }) {
  const headers = { 'content-digest': `sha-256=:${digestOf(body)}:` };
  const covered = Object.entries({ '@method': 'POST', '@target-uri': url, ...headers }).filter(
    ([name]) => name !== omit,
  );
  const input = `(${covered.map(([name]) => `"${name}"`).join(' ')});created=${Math.floor(date / 1000)};keyid="${keyId}"`;
  const base = [...covered, ['@signature-params', input]].map(([name, value]) => `"${name}": ${value}`).join('\n');
  const signature = sign('sha256', Buffer.from(base), keys.privateKey).toString('base64');
  return { ...headers, 'signature-input': `sig1=${input}`, signature: `sig1=:${signature}:` };
}

/** Whether a request that a server recorded bears a true draft-cavage signature, over all that Mastodon asks for. */
export function isSigned({ method, path, headers, body }, pem) {
  const { headers: names = '', signature } = Object.fromEntries(
    [...(headers.signature ?? '').matchAll(/(\w+)="([^"]*)"/g)].map(([, name, value]) => [name, value]),
  );
  const values = { ...headers, '(request-target)': `${method.toLowerCase()} ${path}` };
  const needed = ['(request-target)', 'host', 'date', ...(method === 'POST' ? ['digest'] : [])];
  const base = names.split(' ').map((name) => `${name}: ${values[name]}`);
  return (
    needed.every((name) => names.split(' ').includes(name)) &&
    (method !== 'POST' || headers.digest === `SHA-256=${digestOf(body)}`) &&
    verify('sha256', Buffer.from(base.join('\n')), pem, Buffer.from(signature, 'base64'))
  );
}

export function actorDocument(origin, name, isShared = true) {
  const id = `${origin}/users/${name}`;
  return {
    id,
    type: 'Person',
    preferredUsername: name,
    name: name.toUpperCase(),
    url: `${origin}/@${name}`,
    inbox: `${id}/inbox`,
    endpoints: isShared ? { sharedInbox: `${origin}/inbox` } : {},
    publicKey: { id: `${id}#main-key`, owner: id, publicKeyPem: pemOf(KEYS) },
  };
}

/** An account that can send to the site at `siteUrl`. Each method resolves to the answer, with its `activity`. */
export function accountAt(origin, name, siteUrl) {
  const id = `${origin}/users/${name}`;
  const us = `${siteUrl}/activitypub/actor`;
  const newId = () => `${id}/things/${randomUUID()}`;
  async function post(body, { headersOf = cavageHeaders, query = '', change, agent = false, ...options } = {}) {
    const url = `${siteUrl}/activitypub/inbox${query}`;
    const headers = { 'content-type': ACTIVITY_JSON, ...headersOf(url, body, { keyId: `${id}#main-key`, ...options }) };
    return rawRequest(url, { method: 'POST', headers, body, agent, ...change?.(headers) });
  }
  async function send(properties, options) {
    const activity = { id: newId(), actor: id, ...properties };
    return { ...(await post(JSON.stringify(activity), options)), activity };
  }
  const note = (properties) => ({ id: newId(), type: 'Note', attributedTo: id, to: [PUBLIC], cc: [us], ...properties });
  return {
    id,
    handle: `@${name}@${new URL(origin).host}`,
    newId,
    note,
    post,
    send,
    follow: (options) => send({ type: 'Follow', object: us }, options),
    write: (properties) => send({ type: 'Create', object: note(properties) }),
    undo: ({ activity }) => send({ type: 'Undo', object: activity }),
  };
}

/**
 * A small fediverse server on loopback, on which every name under /users/ is an account. `documents` maps a path to a
 * document, a status, or `{ headers, body }`. `answer(request)` may give the status and headers for a delivery.
 */
export async function startRemote(t, site, { isShared = true } = {}) {
  const remote = { documents: {}, requests: [], answer: undefined };
  function documentAt(path) {
    const [, user, resource] = /^\/users\/(\w+)$|^\/\.well-known\/webfinger\?resource=acct:(\w+)@/.exec(path) ?? [];
    if (resource && !remote.documents[`/users/${resource}`]) {
      return { links: [{ rel: 'self', type: ACTIVITY_JSON, href: `${remote.url}/users/${resource}` }] };
    }
    return remote.documents[path] ?? (user ? actorDocument(remote.url, user, isShared) : 404);
  }
  remote.url = await startHttpServer(t, async (incoming, response) => {
    const { method, url: path, headers } = incoming;
    const body = await buffer(incoming).catch(() => undefined);
    if (!body) return;
    const request = { method, path, headers, body, activity: method === 'POST' ? JSON.parse(body) : undefined };
    remote.requests.push(request);
    if (method === 'POST') {
      const [status, more] = (await remote.answer?.(request)) ?? [202];
      request.status = status;
      return response.writeHead(status, more).end();
    }
    const document = documentAt(path);
    if (typeof document === 'number') return response.writeHead(document).end();
    response
      .writeHead(200, document.headers ?? { 'content-type': ACTIVITY_JSON })
      .end(document.body ?? JSON.stringify(document));
  });
  return Object.assign(remote, {
    host: new URL(remote.url).host,
    account: (name) => accountAt(remote.url, name, site.url),
    deliveries: () => remote.requests.filter(({ activity }) => activity),
    /** Serves a document at its id. */
    serve(document) {
      remote.documents[new URL(document.id).pathname] = document;
      return document;
    },
    /** What has been delivered since the last call, once the site has nothing more to send. */
    async news() {
      await delivered(site);
      return remote.requests
        .splice(0)
        .filter(({ activity }) => activity)
        .map(({ path, activity }) => ({ ...activity, path }));
    },
  });
}

/** Resolves when no job is running or could be claimed. Those that wait for a later try do not count. */
export function delivered({ context: { db } }) {
  const isBusy = (kind) =>
    nextJobId(db, kind) || db.get("SELECT 1 FROM jobs WHERE kind = ? AND state = 'running'", kind);
  return waitFor(
    () => db.read(() => !['federate-note', 'deliver-activity', 'fetch-post'].some(isBusy)),
    'the deliveries',
  );
}

/** A site that is `@ada`. `json(url)` fetches one of its documents, and `objectId(note)` finds a note's as Mastodon would. */
export async function startFederatedSite(t, settings = {}) {
  const site = await startSite(t, { FEDIVERSE_USERNAME: 'ada', ...settings });
  const json = async (url) => (await fetch(url.startsWith('/') ? site.url + url : url)).json();
  async function objectId({ slug }) {
    const page = await site.text(`/notes/${encodeURIComponent(slug)}`);
    return /href="([^"]*)"/.exec(/<link [^>]*application\/activity\+json[^>]*>/.exec(page)?.[0])?.[1];
  }
  return { ...site, json, objectId, actor: `${site.url}/activitypub/actor` };
}
