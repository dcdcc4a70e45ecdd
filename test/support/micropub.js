import assert from 'node:assert/strict';
import { once } from 'node:events';
import { mf2 } from 'microformats-parser';
import { defer } from './cleanup.js';
import { beginRequest } from './net.js';
import { startProvider } from './provider.js';
import { startSite } from './site.js';

export const FORM = 'application/x-www-form-urlencoded';
export const BOUNDARY = 'StarPunkBoundary';
export const MULTIPART = `multipart/form-data; boundary=${BOUNDARY}`;

/** `[name, value]` pairs, where a Buffer is a file. `[name, value, headers]` gives the part's headers word for word. */
export function multipartBody(parts) {
  const chunks = parts.flatMap(([name, value, headers]) => {
    const file = Buffer.isBuffer(value) ? '; filename="upload.jpg"\r\nContent-Type: image/jpeg' : '';
    return [
      `--${BOUNDARY}\r\n${headers ?? `Content-Disposition: form-data; name="${name}"${file}`}\r\n\r\n`,
      value,
      '\r\n',
    ];
  });
  return Buffer.concat([...chunks, `--${BOUNDARY}--\r\n`].map((chunk) => Buffer.from(chunk)));
}

async function answerOf(response) {
  const text = Buffer.concat(await response.toArray()).toString();
  const { statusCode: status, headers, rawHeaders } = response;
  const json = headers['content-type']?.startsWith('application/json') ? JSON.parse(text) : undefined;
  return { status, headers, rawHeaders, text, json, location: headers.location };
}

/** A Micropub app for the site at `url`. With no token it sends no Authorization header. */
export function micropubClient(url, token) {
  /** Begins a request, and leaves the body to the caller. */
  function begin({ route = '/micropub', method = 'POST', type, headers, agent } = {}) {
    const standard = { ...(token && { Authorization: `Bearer ${token}` }), ...(type && { 'Content-Type': type }) };
    const request = beginRequest(url + route, { method, agent, headers: { ...standard, ...headers } });
    const answer = once(request, 'response').then(([response]) => answerOf(response));
    // An early refusal can close the connection while the body is still being written.
    request.on('error', () => {});
    answer.catch(() => {});
    return { request, answer };
  }
  function send(body, options) {
    const { request, answer } = begin(options);
    request.end(body);
    return answer;
  }
  const json = (body, options) => send(JSON.stringify(body), { type: 'application/json', ...options });
  const multipart = (parts, options) => send(multipartBody(parts), { type: MULTIPART, ...options });
  const query = (search, route = '/micropub') => send(undefined, { method: 'GET', route: `${route}?${search}` });
  return {
    token,
    begin,
    send,
    json,
    multipart,
    query,
    /** A string goes on the wire as it is. */
    form: (body, options) =>
      send(typeof body === 'string' ? body : String(new URLSearchParams(body)), { type: FORM, ...options }),
    create: (properties, options) => json({ type: ['h-entry'], properties }, options),
    update: (note, changes, options) => json({ action: 'update', url: note, ...changes }, options),
    upload: (bytes, options) => multipart([['file', bytes]], { route: '/micropub/media', ...options }),
    async source(note) {
      const answer = await query(`q=source&url=${encodeURIComponent(note)}`);
      assert.equal(answer.status, 200, answer.text);
      return answer.json.properties;
    },
  };
}

/** A site with a provider, and an app whose token may do everything. `appWith(scope)` gives another. */
export async function startMicropub(t, settings = {}, start = startSite) {
  const provider = await startProvider(t);
  const site = await start(t, { ADMIN_ME: provider.me, ...settings });
  const appWith = (scope) => micropubClient(site.url, provider.issueToken({ scope }));
  /** Begins a multipart request and sends all of it but the last `held` bytes. */
  const beginUpload = (client, parts, { held = 200, ...options } = {}) => {
    const body = multipartBody(parts);
    const { request, answer } = client.begin({ type: MULTIPART, ...options });
    defer(t, () => request.destroy());
    request.write(body.subarray(0, -held));
    return { request, answer, finish: () => request.end(body.subarray(-held)) && answer };
  };
  const app = appWith('create update delete media');
  return { site, provider, app, appWith, anonymous: micropubClient(site.url), beginUpload };
}

/** The Location of a 201. */
export function created(answer) {
  assert.equal(answer.status, 201, answer.text);
  assert.match(answer.location, /^https?:\/\/[!-~]+$/);
  return answer.location;
}

export function assertRefused(answer, status, error, description = /./) {
  assert.deepEqual([answer.status, answer.json?.error], [status, error], answer.text);
  assert.match(answer.json.error_description, description);
}

/** The h-entry on a note's page, as a microformats parser reads it. */
export async function entryAt(url) {
  const response = await fetch(url);
  assert.equal(response.status, 200);
  return mf2(await response.text(), { baseUrl: url }).items.find(({ type }) => type.includes('h-entry')).properties;
}

export async function statusOf(url) {
  const response = await fetch(url, { redirect: 'manual' });
  await response.arrayBuffer();
  return response.status;
}

export function countNotes({ context }) {
  return context.db.get('SELECT count(*) AS count FROM notes').count;
}
