import assert from 'node:assert/strict';
import { connect } from 'node:net';
import test from 'node:test';
import { Listener, TIMEOUTS_MS } from '../../../dist/base/http/serving/listener.js';
import { defer } from '../../support/cleanup.js';
import { freePort } from '../../support/net.js';
import { waitFor } from '../../support/wait.js';

async function answerTo(t, timeouts, opening, drip) {
  const port = await freePort();
  const handler = (request, response) => request.resume().on('end', () => response.end('whole'));
  const listener = new Listener({ host: '127.0.0.1', port }, handler, { ...TIMEOUTS_MS, sweep: 20, ...timeouts });
  await listener.listen();
  defer(t, () => listener.drain(0));
  const socket = connect(port, '127.0.0.1').setEncoding('utf8');
  socket.write(opening);
  const dripping = drip && setInterval(() => socket.write(drip), 10);
  return new Promise((resolve) => socket.on('error', () => {}).once('data', resolve)).finally(() => {
    clearInterval(dripping);
    socket.destroy();
  });
}

const POST = 'POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 1000000\r\n\r\n';

test('a body that stops arriving gets a 408 that says so', async (t) => {
  assert.match(await answerTo(t, { stall: 50 }, `${POST}a`), /^HTTP\/1.1 408 .*stopped arriving/s);
});

test('headers or a body that trickle get a 408 in the end', async (t) => {
  assert.match(await answerTo(t, { headers: 50 }, 'GET / HTTP/1.1\r\n', 'A: b\r\n'), /^HTTP\/1.1 408 /);
  assert.match(await answerTo(t, { headers: 50, request: 100 }, POST, 'a'), /^HTTP\/1.1 408 /);
});

test('headers over 16 KB get a 431', async (t) => {
  assert.match(await answerTo(t, {}, `GET /${'a'.repeat(17_000)} HTTP/1.1\r\nHost: a\r\n\r\n`), /^HTTP\/1.1 431 /);
});

test('a reader who takes nothing loses the connection', async (t) => {
  const port = await freePort();
  let isClosed = false;
  function handler(_request, response) {
    response.on('close', () => {
      isClosed = true;
    });
    response.end(Buffer.alloc(64 << 20));
  }
  const listener = new Listener({ host: '127.0.0.1', port }, handler, { ...TIMEOUTS_MS, keepAlive: 50 });
  await listener.listen();
  defer(t, () => listener.drain(0));
  const socket = connect(port, '127.0.0.1').pause();
  defer(t, () => socket.destroy());
  socket.write('GET / HTTP/1.1\r\nHost: a\r\n\r\n');
  await waitFor(() => isClosed);
  assert.ok(socket.bytesRead < 64 << 20);
});
