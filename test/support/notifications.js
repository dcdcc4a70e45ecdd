import assert from 'node:assert/strict';
import { createECDH, hkdfSync, KeyObject, randomBytes, randomUUID, webcrypto } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer, text } from 'node:stream/consumers';
import { decrypt, encodings } from '@apeleghq/rfc8188';
import { SubjectAlternativeNameExtension, X509CertificateGenerator } from '@peculiar/x509';
import { jwtVerify } from 'jose';
import PostalMime, { decodeWords } from 'postal-mime';
import { SMTPServer } from 'smtp-server';
import { defer } from './cleanup.js';
import { tempFolder } from './folders.js';
import { startStandIn } from './stand-in.js';
import { waitFor } from './wait.js';

export const PAGE = '/admin/notifications';

/** A self-signed certificate for loopback. A program trusts it with `NODE_EXTRA_CA_CERTS=path`. */
export async function makeCertificate(t) {
  const keys = await webcrypto.subtle.generateKey({ name: 'ECDSA', namedCurve: 'P-256' }, true, ['sign', 'verify']);
  const names = [
    { type: 'dns', value: 'localhost' },
    { type: 'ip', value: '127.0.0.1' },
  ];
  const certificate = await X509CertificateGenerator.createSelfSigned({
    name: 'CN=localhost',
    keys,
    signingAlgorithm: { name: 'ECDSA', hash: 'SHA-256' },
    extensions: [new SubjectAlternativeNameExtension(names)],
  });
  const [path, cert] = [join(tempFolder(t), 'cert.pem'), certificate.toString('pem')];
  writeFileSync(path, cert);
  return { path, cert, key: KeyObject.from(keys.privateKey).export({ type: 'pkcs8', format: 'pem' }) };
}

/**
 * A real SMTP server, which lets in any user who gives its `password`. It offers STARTTLS only if it has a `key`.
 * Each of `messages` is parsed, and has the `title` and `body` that every channel's have.
 */
export async function startMailServer(t, options = {}) {
  const box = { messages: [], logins: [], connections: 0, password: 'p@ss/w#rd ü%41' };
  const server = new SMTPServer({
    authOptional: true,
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 1,
    disabledCommands: options.key ? [] : ['STARTTLS'],
    onAuth({ username, password }, { secure }, done) {
      box.logins.push({ username, secure });
      done(password === box.password ? null : new Error(`No such password: ${password}`), { user: username });
    },
    async onData(stream, { envelope, secure }, done) {
      const [from, to] = [envelope.mailFrom.address, envelope.rcptTo.map(({ address }) => address)];
      const mail = await PostalMime.parse(await buffer(stream));
      box.messages.push({
        ...mail,
        envelope: { from, to },
        secure,
        title: mail.subject,
        body: mail.text.split('\n\n')[0],
      });
      done();
    },
    ...options,
  });
  server.on('error', () => {}).listen(0, '127.0.0.1');
  server.server.on('connection', () => box.connections++);
  await once(server.server, 'listening');
  defer(t, () => new Promise((resolve) => server.close(resolve)));
  const { port } = server.server.address();
  return Object.assign(box, { port, env: { SMTP_URL: `smtp://127.0.0.1:${port}`, NOTIFY_EMAIL: 'ada@example.com' } });
}

/** Takes what ntfy takes. */
export async function startTopic(t) {
  const messages = [];
  const service = await startStandIn(t, ({ headers, body }) => {
    messages.push({ title: decodeWords(headers.title), body: body.toString(), headers });
    return {};
  });
  return { ...service, messages, address: `${service.url}/hidden-topic` };
}

async function verifiedClaims(authorization, audience) {
  const [, token, key] = /^vapid t=(\S+), k=(\S+)$/.exec(authorization);
  const curve = { name: 'ECDSA', namedCurve: 'P-256' };
  const publicKey = await webcrypto.subtle.importKey('raw', Buffer.from(key, 'base64url'), curve, false, ['verify']);
  return { ...(await jwtVerify(token, publicKey, { audience, algorithms: ['ES256'] })).payload, key };
}

/** As RFC 8291 has a browser do it. */
function decrypted(body, keys, auth) {
  const inputKey = (keyId) => {
    const theirs = Buffer.from(keyId);
    const info = Buffer.concat([Buffer.from('WebPush: info\0'), keys.getPublicKey(), theirs]);
    return hkdfSync('sha256', keys.computeSecret(theirs), auth, info, 32);
  };
  const plain = decrypt(encodings.aes128gcm, new Blob([body]).stream(), inputKey, 4096);
  return text(plain.pipeThrough(new TransformStream({ transform: (chunk, out) => out.enqueue(Buffer.from(chunk)) })));
}

/** A push service. `subscribe()` gives a browser's `subscription`, and the `messages` that it could read. */
export async function startPushService(t) {
  const browsers = new Map();
  const service = await startStandIn(t, async ({ line, headers, body }) => {
    const { keys, auth, messages, isGone } = browsers.get(line);
    if (isGone) return { status: 410 };
    assert.ok(body.length <= 4096, `${body.length} bytes`);
    const [claims, data] = [
      await verifiedClaims(headers.authorization, service.url),
      await decrypted(body, keys, auth),
    ];
    messages.push({ ...JSON.parse(data), data, claims, headers });
    return { status: 201 };
  });
  function subscribe() {
    const [path, keys, auth] = [`/push/${randomUUID()}`, createECDH('prime256v1'), randomBytes(16)];
    const subscription = {
      endpoint: service.url + path,
      p256dh: keys.generateKeys('base64url'),
      auth: auth.toString('base64url'),
    };
    const browser = { keys, auth, subscription, messages: [] };
    browsers.set(`POST ${path}`, browser);
    return browser;
  }
  return { ...service, subscribe };
}

/** Turns notifications on for a signed-in client, and forgets the test that follows. */
export async function addDevice(owner, service) {
  const browser = service.subscribe();
  assert.equal((await owner.post(`${PAGE}/devices`, browser.subscription)).status, 303);
  assert.equal(browser.messages.splice(0).length, 1);
  return browser;
}

/** Ends the wait of each notification that is queued, and resolves when each has had one try. */
export async function flush({ context: { db } }) {
  const busy = "kind = 'notify' AND (state = 'running' OR due_at = 1)";
  await db.write(() => db.run("UPDATE jobs SET due_at = 1 WHERE kind = 'notify' AND state = 'waiting'"));
  await waitFor(() => !db.get(`SELECT 1 FROM jobs WHERE ${busy}`), 'the notifications');
}

/** What a channel has got since the last call, as `title | body`, sorted. */
export function told({ messages }) {
  return messages
    .splice(0)
    .map(({ title, body }) => `${title} | ${body}`)
    .sort();
}
