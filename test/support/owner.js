import assert from 'node:assert/strict';
import { csrfTokenOf } from '../../dist/base/tokens.js';
import { createSignInLink } from '../../dist/core/sessions/links.js';
import { runCommand } from './program.js';

/** A fresh sign-in link for what `startSite` or `startProgram` gave. */
export async function signInLink(site) {
  return site.context ? createSignInLink(site.context) : (await runCommand(['login'], site.env)).stdout.trim();
}

/** A client with a cookie jar. It follows no redirect by itself. */
export function visitor(site) {
  const cookies = new Map();
  const cookie = () => [...cookies].map((pair) => pair.join('=')).join('; ');
  async function send(url, { headers, ...options } = {}) {
    const response = await fetch(url, { redirect: 'manual', headers: { cookie: cookie(), ...headers }, ...options });
    for (const line of response.headers.getSetCookie()) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line);
      if (value) cookies.set(name, value);
      else cookies.delete(name);
    }
    return response;
  }
  const get = (route, options) => send(site.url + route, options);
  return {
    cookies,
    cookie,
    get,
    text: async (route, options) => (await get(route, options)).text(),
    post: (route, fields, options) => get(route, { method: 'POST', body: formBody(fields), ...options }),
    /** The page that a redirect leads to, with its notice. */
    follow: (response) => send(new URL(response.headers.get('location'), site.url)),
  };
}

/** An array repeats its field. With a `File` among the values, the form is multipart. */
function formBody(fields = {}) {
  const pairs = Object.entries(fields).flatMap(([name, values]) => [values].flat().map((value) => [name, value]));
  const body = pairs.some(([, value]) => value instanceof Blob) ? new FormData() : new URLSearchParams();
  for (const [name, value] of pairs) if (value !== undefined) body.append(name, value);
  return body;
}

/** Signs in by link. Gives a `visitor` whose `post(route, fields)` adds the CSRF token, which is also in `csrf`. */
export async function signIn(site, fields = {}) {
  const client = visitor(site);
  const token = new URL(await signInLink(site)).searchParams.get('token');
  assert.equal((await client.post('/auth/login', { token, ...fields })).status, 303);
  const csrf = csrfTokenOf(client.cookies.get('starpunk_session'));
  return { ...client, csrf, post: (route, form, options) => client.post(route, { _csrf: csrf, ...form }, options) };
}
