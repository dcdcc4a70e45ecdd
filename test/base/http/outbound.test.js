import assert from 'node:assert/strict';
import net from 'node:net';
import { buffer } from 'node:stream/consumers';
import test from 'node:test';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { parseConfig } from '../../../dist/base/config/config.js';
import { parseLinkHeader } from '../../../dist/base/http/link-header.js';
import { kindOfAddress } from '../../../dist/base/http/outbound/address-rule.js';
import { checkedLookup, reachableKinds } from '../../../dist/base/http/outbound/dispatcher.js';
import { deliverOutbound, fetchOutbound, OUTBOUND_LIMITS } from '../../../dist/base/http/outbound/fetch.js';
import { resolveNames, startHttpServer } from '../../support/net.js';

const dev = { config: parseConfig({ DEV_MODE: 'true' }) };
const live = { config: parseConfig({ BASE_URL: 'https://blog.example/' }) };

test('the address rule', () => {
  const kinds = {
    public: '93.184.215.14 172.32.0.1 100.128.0.1 2606:2800:21f::1 ::ffff:93.184.215.14 64:ff9b::5db8:d70e',
    loopback: '127.0.0.1 127.255.0.9 ::1 ::ffff:127.0.0.1 ::ffff:7f00:1',
    internal: `0.0.0.0 0.1.2.3 10.0.0.1 172.16.0.1 172.31.255.255 192.168.1.1 169.254.1.1 100.64.0.1 192.0.0.8 192.0.2.1
      198.18.0.1 224.0.0.1 240.0.0.1 255.255.255.255 :: fe80::1 fe80::1%eth0 fc00::1 fd12::1 fec0::1 ff02::1 2001:db8::1
      ::ffff:10.0.0.1 ::ffff:a9fe:101 ::a00:1 64:ff9b::a00:1 64:ff9b::7f00:1 64:ff9b:1::1 2002:a00:1:: 2001::1 nonsense`,
  };
  for (const [kind, addresses] of Object.entries(kinds)) {
    for (const address of addresses.split(/\s+/)) assert.equal(kindOfAddress(address), kind, address);
  }
});

test('what each kind of site may reach', () => {
  const local = parseConfig({});
  assert.deepEqual(reachableKinds(live.config, 'peer'), ['public']);
  assert.deepEqual(reachableKinds(dev.config, 'peer'), ['loopback']);
  assert.deepEqual(reachableKinds(dev.config, 'owner'), ['public', 'loopback']);
  assert.deepEqual(reachableKinds(local, 'peer'), []);
  assert.deepEqual(reachableKinds(local, 'owner'), ['public']);
});

test('loopback is refused outside DEV_MODE, however it is spelled', async (t) => {
  let requests = 0;
  const origin = await startHttpServer(t, (_request, response) => response.end(String(++requests)));
  for (const host of ['127.0.0.1', 'localhost', '[::ffff:127.0.0.1]', '2130706433', '0x7f.1']) {
    const url = origin.replace('127.0.0.1', host);
    await assert.rejects(
      fetchOutbound(live, url, { audience: 'peer' }),
      { reason: 'refused', message: /DEV_MODE/ },
      host,
    );
  }
  assert.equal(requests, 0);
  assert.equal((await fetchOutbound(dev, origin.replace('127.0.0.1', 'localhost'), { audience: 'peer' })).status, 200);
  await assert.rejects(fetchOutbound(live, origin.replace('127.0.0.1', 'localhost')), { reason: 'refused' });
});

test('DEV_MODE reaches a peer whose name resolves to loopback, and no other', async (t) => {
  resolveNames(t, {
    'near.test': ['127.0.0.1'],
    'far.test': ['93.184.215.14'],
    'lan.test': ['10.0.0.1'],
    'both.test': ['93.184.215.14', '127.0.0.1'],
  });
  const url = (await startHttpServer(t, (_request, response) => response.end())).replace('127.0.0.1', 'near.test');
  assert.equal((await fetchOutbound(dev, url, { audience: 'peer' })).status, 200);
  for (const site of [live, { config: parseConfig({}) }]) {
    await assert.rejects(fetchOutbound(site, url, { audience: 'peer' }), { reason: 'refused' });
  }

  // The rule alone, so that no socket opens whatever it answers.
  const lookUp = promisify(checkedLookup(reachableKinds(dev.config, 'peer')));
  assert.deepEqual(await lookUp('both.test', { all: true }), [{ address: '127.0.0.1', family: 4 }]);
  for (const name of ['far.test', 'lan.test', 'unknown.invalid']) {
    await assert.rejects(lookUp(name, { all: true }), { reason: 'refused' }, name);
  }
});

test('redirects are followed up to a limit, and each hop is checked', async (t) => {
  const origin = await startHttpServer(t, (request, response) => {
    const step = request.url.slice(1);
    if (step === '0') return response.end('arrived');
    response.writeHead(302, { location: step === 'scheme' ? 'gopher://127.0.0.1/' : `/${step - 1}` }).end();
  });
  const { redirects } = OUTBOUND_LIMITS;
  const response = await fetchOutbound(dev, `${origin}/${redirects}`);
  assert.deepEqual(
    [String(response.body), response.url, response.chain.length],
    ['arrived', `${origin}/0`, redirects + 1],
  );
  await assert.rejects(fetchOutbound(dev, `${origin}/${redirects + 1}`), { reason: 'redirects' });
  await assert.rejects(fetchOutbound(dev, `${origin}/scheme`), { reason: 'refused' });
  await assert.rejects(fetchOutbound(dev, `${origin}/0`, { httpsOnly: true }), { reason: 'refused' });
  const withToken = await fetchOutbound(dev, `${origin}/1`, { headers: { authorization: 'Bearer t' }, redirects: 5 });
  assert.equal(withToken.status, 302);
});

test('what a request can carry', async (t) => {
  let last;
  const origin = await startHttpServer(t, async (request, response) => {
    last = { method: request.method, headers: request.headers, bytes: await buffer(request) };
    response.end();
  });
  const bytes = Buffer.from([0, 255, 13, 10]);
  const rows = [
    [{ form: { a: 'é &' } }, 'POST', 'application/x-www-form-urlencoded', 'a=%C3%A9+%26'],
    [{ json: { a: 'é' }, method: 'PUT' }, 'PUT', 'application/json', '{"a":"é"}'],
    [{ body: bytes, headers: { 'content-type': 'image/png' } }, 'POST', 'image/png', bytes],
    [{ method: 'DELETE' }, 'DELETE', undefined, ''],
  ];
  for (const [options, method, type, body] of rows) {
    await fetchOutbound(dev, origin, options);
    assert.deepEqual([last.method, last.headers['content-type'], last.bytes], [method, type, Buffer.from(body)]);
  }
  await fetchOutbound(dev, origin, {
    multipart: { alt: 'é', file: new File([bytes], 'a.png', { type: 'image/png' }) },
  });
  assert.equal(Number(last.headers['content-length']), last.bytes.length);
  const parts = await new Response(last.bytes, { headers: last.headers }).formData();
  const file = parts.get('file');
  assert.deepEqual(
    [parts.get('alt'), file.name, file.type, Buffer.from(await file.arrayBuffer())],
    ['é', 'a.png', 'image/png', bytes],
  );
});

test('which redirects repeat a request', async (t) => {
  let seen;
  const origin = await startHttpServer(t, (request, response) => {
    seen.push(`${request.method} ${request.url}`);
    assert.equal(request.headers.signature, `${request.method} ${origin}${request.url}`);
    const { status, location } = request.headers;
    if (seen.length === 1) response.writeHead(Number(status), { location });
    response.end();
  });
  const headersFor = async ({ method, url }) => ({ signature: `${method} ${url}` });
  const form = { form: { a: 'b' } };
  const rows = [
    [{}, 302, Buffer.from('/café/').toString('latin1'), 'GET /caf%C3%A9/'],
    [{}, 303, '/caf%C3%A9/', 'GET /caf%C3%A9/'],
    [form, 301, '/moved', 'POST /moved'],
    [form, 307, '/moved', 'POST /moved'],
    [form, 302, '/in/', 'POST /in/'],
    [form, 302, '/thanks'],
    [form, 302, '/in?thanks'],
    [form, 303, '/in/'],
    [{ json: {} }, 307, '/moved'],
  ];
  for (const [options, status, location, ...then] of rows) {
    seen = [];
    const headers = { status: String(status), location };
    const answer = await fetchOutbound(dev, `${origin}/in`, { ...options, headers, headersFor });
    assert.deepEqual([seen.slice(1), answer.status], [then, then.length > 0 ? 200 : status], `${status} ${location}`);
  }
});

test('an empty body may name any encoding, and a broken one does not undo a delivery', async (t) => {
  const origin = await startHttpServer(t, (request, response) => {
    const [, encoding, length] = request.url.split('/');
    response.writeHead(202, { 'content-encoding': encoding }).end(gzipSync('Thank you').subarray(0, Number(length)));
  });
  for (const encoding of ['br', 'gzip', 'deflate']) {
    assert.equal((await fetchOutbound(dev, `${origin}/${encoding}/0`)).body.length, 0);
    await assert.rejects(fetchOutbound(dev, `${origin}/${encoding}/14`), { reason: 'network' });
    assert.equal((await deliverOutbound(dev, `${origin}/${encoding}/14`, { form: {} })).status, 202);
  }
});

test("each of a host's addresses gets time for a distant peer to answer", async (t) => {
  const origin = await startHttpServer(t, (_request, response) => response.end());
  const { mock } = t.mock.method(net, 'connect');
  await fetchOutbound(dev, origin.replace('127.0.0.1', 'localhost'));
  assert.ok(mock.calls[0].arguments[0].autoSelectFamilyAttemptTimeout >= 1000);
});

test('size is capped after decompression', async (t) => {
  const { maxBytes } = OUTBOUND_LIMITS;
  const origin = await startHttpServer(t, (request, response) => {
    response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(Buffer.alloc(+request.url.slice(1))));
  });
  assert.equal((await fetchOutbound(dev, `${origin}/${maxBytes}`)).body.length, maxBytes);
  await assert.rejects(fetchOutbound(dev, `${origin}/${maxBytes + 1}`), { reason: 'too-large' });
  assert.equal((await fetchOutbound(dev, `${origin}/${maxBytes * 9}`, { truncate: true })).body.length, maxBytes);
});

test('a server that hangs, before or in its body, runs into the time limit', async (t) => {
  const origin = await startHttpServer(t, (request, response) => request.url === '/body' && response.write('a'));
  for (const path of ['/head', '/body']) {
    await assert.rejects(fetchOutbound(dev, origin + path, { timeoutMs: 100 }), { reason: 'timeout' });
  }
});

test('Link headers', () => {
  const rows = [
    ['</a>; rel=webmention', 'webmention /a'],
    ['</a>;REL="Other  WebMention"', 'other /a|webmention /a'],
    ['</a,b;c>; rel=x, </d>; rel="y"', 'x /a,b;c|y /d'],
    ['</a>; title="x, </evil>; rel=y \\" "; rel=x', 'x /a'],
    ['</a>; rel=x; rel=y', 'x /a'],
    ['</a>; rel=x; anchor="/other", <>; rel=y', 'y '],
    ['junk <, </a>; crossorigin; rel = x', 'x /a'],
  ];
  for (const [header, links] of rows) {
    assert.equal(
      parseLinkHeader(header)
        .map(({ rel, href }) => `${rel} ${href}`)
        .join('|'),
      links,
      header,
    );
  }
  const junk = fc.string({ unit: fc.constantFrom('<', '>', ';', ',', '"', '\\', '=', ' ', 'rel', 'a'), maxLength: 60 });
  const isSound = ({ rel, href }) => /^\S+$/.test(rel) && !/[<>]/.test(href);
  fc.assert(
    fc.property(junk, (header) => parseLinkHeader(`</ok>; rel="first", ${header}`).every(isSound)),
    { seed: 1, numRuns: 2000 },
  );
});
