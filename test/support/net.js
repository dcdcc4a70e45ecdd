import { randomInt } from 'node:crypto';
import dns from 'node:dns';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { request as secureRequest } from 'node:https';
import { connect, createServer as createTcpServer, isIP } from 'node:net';
import { defer } from './cleanup.js';

/** A site in DEV_MODE looks names up to see whether they are its machine's own. With this, glibc asks no name server. */
export const NO_NAME_SERVER = { RES_OPTIONS: 'attempts:0' };
/** The environment from before that, for the checks that install packages. */
export const ENV_FOR_INSTALLING = { ...process.env };
Object.assign(process.env, NO_NAME_SERVER);

/** Stands in for /etc/hosts in this process: `names` maps a name to its addresses. */
export function resolveNames(t, names) {
  const { lookup } = dns;
  t.mock.method(dns, 'lookup', (name, options, done) => {
    if (!names[name]) return lookup(name, options, done);
    done(
      null,
      names[name].map((address) => ({ address, family: isIP(address) })),
    );
  });
}

function bind(port) {
  return new Promise((resolve) => {
    const server = createTcpServer().unref();
    server.on('error', () => resolve(undefined)).listen(port, '127.0.0.1', () => resolve(server));
  });
}

/**
 * A port for a server that has to know its address before it listens. It is below the range that the system hands
 * out, and the odd port beside it stays bound, which keeps other test processes off it, also across a restart.
 */
export async function freePort() {
  for (;;) {
    const port = randomInt(6000, 16_000) * 2;
    const probe = (await bind(port + 1)) && (await bind(port));
    if (!probe) continue;
    await new Promise((resolve) => probe.close(resolve));
    return port;
  }
}

export function isListening(port) {
  const socket = connect(port, '127.0.0.1');
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

/** A real HTTP server on loopback. Resolves to its origin. */
export async function startHttpServer(t, handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  defer(t, () => {
    server.close();
    server.closeAllConnections();
  });
  return `http://127.0.0.1:${server.address().port}`;
}

const authorities = [];

/** From now on `fetch` and `beginRequest` take the certificates that this authority signed. */
export async function trustAuthority(certificate) {
  authorities.push(certificate);
  const { Agent, setGlobalDispatcher } = await import('undici');
  setGlobalDispatcher(new Agent({ connect: { ca: authorities } }));
}

/** Node's `request`, for either scheme. */
export function beginRequest(url, options, onResponse) {
  const send = new URL(url).protocol === 'https:' ? secureRequest : request;
  return send(url, { ca: authorities, ...options }, onResponse);
}

/** One request on a connection of its own, so that a cluster's workers take turns. Nothing is decoded or followed. */
export function rawRequest(url, { body, ...options } = {}) {
  return new Promise((resolve, reject) => {
    const outgoing = beginRequest(url, { agent: false, ...options }, (response) => {
      response.toArray().then((chunks) => {
        const bytes = Buffer.concat(chunks);
        resolve({ status: response.statusCode, headers: response.headers, bytes, text: bytes.toString() });
      }, reject);
    });
    outgoing.on('error', reject).end(body);
  });
}
