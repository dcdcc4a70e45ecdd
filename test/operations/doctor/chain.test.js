import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseConfig } from '../../../dist/base/config/config.js';
import { Urls } from '../../../dist/base/http/urls.js';
import { MAX_FILE_BYTES } from '../../../dist/core/media/limits.js';
import { checkPosting } from '../../../dist/operations/doctor/posting.js';
import { formatReport } from '../../../dist/operations/doctor/report.js';
import { checkSettings } from '../../../dist/operations/doctor/settings.js';
import { judgeSpace } from '../../../dist/operations/doctor/storage.js';
import { answering } from '../../protocols/indieauth/fixture.js';
import { PROVIDER_KINDS, startProvider } from '../../support/provider.js';

const HOME = 'https://blog.example/b/';
const MICROPUB = { rel: 'micropub', href: `${HOME}micropub` };
const MICROPUB_LINE = `<link rel="micropub" href="${HOME}micropub">`;

function check(env, token) {
  const config = parseConfig({ BASE_URL: HOME, DEV_MODE: 'true', ...env });
  return checkPosting({ config, urls: new Urls(config.BASE_URL) }, { token });
}

const troubles = (findings) => findings.filter(({ status }) => status === 'failure' || status === 'warning');
const outline = (findings) =>
  troubles(findings)
    .map(({ status, check }) => `${status} ${check}`)
    .sort();

async function linkedProvider(t, options) {
  return Object.assign(await startProvider(t, options), { profileLinks: [MICROPUB] });
}

test('a good set-up passes with every kind of provider', async (t) => {
  for (const kind of Object.keys(PROVIDER_KINDS)) {
    const provider = await linkedProvider(t, { kind });
    const findings = await check({ ADMIN_ME: provider.me }, provider.issueToken());
    assert.deepEqual(outline(findings), kind === 'standard' ? ['warning endpoints'] : [], kind);
    assert.equal(findings.filter(({ status }) => status === 'ok').length, 5, kind);
  }
});

test('the lines that it prints mend the page when they are pasted', async (t) => {
  const provider = await startProvider(t);
  let head = '';
  provider.profileFault = (response) => answering(200, head, { 'Content-Type': 'text/html' })(response);
  const env = { ADMIN_ME: provider.me, INDIEAUTH_METADATA_URL: `${provider.metadataUrl}?a&copy` };
  const pasteAll = (findings) => {
    head += findings.flatMap(({ paste = [] }) => paste.filter((line) => line.startsWith('<link'))).join('\n');
    return outline(findings);
  };
  assert.deepEqual(pasteAll(await check(env)), ['failure endpoints', 'failure micropub', 'warning profile']);
  assert.deepEqual(pasteAll(await check({ ADMIN_ME: provider.me })), ['warning endpoints']);
  assert.deepEqual(pasteAll(await check({ ADMIN_ME: provider.me })), []);
  assert.deepEqual(provider.callsOf('metadata')[0].query, { a: '', copy: '' });
});

test('each break in the chain is named, with its fix', async (t) => {
  const onVerify =
    (fault) =>
    (response, { kind }, answer) =>
      kind === 'verify' ? fault(response) : answer();
  const elsewhere = { rel: 'micropub', href: 'https://old.example/micropub' };
  const bare = { advertises: [] };
  const rows = [
    [{}, { profileFault: 'down' }, 'failure profile', 'Change it with ADMIN_ME in the environment'],
    [{}, { profileFault: 502 }, 'failure profile', 'status 502'],
    [{}, { profileLinks: [] }, 'failure micropub', MICROPUB_LINE],
    [{}, { profileLinks: [elsewhere, MICROPUB] }, 'failure micropub', 'remove that Link header'],
    [{}, { fault: 'garbage' }, 'failure endpoints', '/metadata answered with status 200'],
    [bare, {}, 'failure endpoints', '<link rel="token_endpoint" href="https://tokens.indieauth.com/token">'],
    [
      bare,
      { profileLinks: [MICROPUB, { rel: 'token_endpoint', href: '/token' }] },
      'failure endpoints',
      '<link rel="authorization_endpoint"',
    ],
    [{}, { fault: onVerify(answering(502, '')) }, 'failure provider', '/introspect answered with status 502'],
    [
      {},
      { fault: onVerify(answering(403, '<h1>Blocked</h1>', { 'Content-Type': 'text/html' })) },
      'failure provider',
      'a firewall',
    ],
    [{}, { fault: onVerify(answering(200, { active: true })) }, 'failure provider', 'did not refuse a made-up token'],
    [
      { advertises: ['legacy'] },
      { fault: (response, { kind }, answer) => (kind === 'authorize' ? answering(404, '')(response) : answer()) },
      'warning provider',
      '/authorize answered with status 404',
    ],
  ];
  for (const [options, state, expected, text] of rows) {
    const provider = Object.assign(await linkedProvider(t, { kind: 'wordpress', ...options }), state);
    const findings = await check({ ADMIN_ME: provider.me });
    assert.deepEqual(outline(findings), [expected], text);
    assert.ok(formatReport(findings).includes(text), formatReport(findings));
  }
});

test('a site that is its own ADMIN_ME is told which setting to change', async (t) => {
  const provider = await startProvider(t, { me: HOME, kind: 'wordpress-later' });
  const metadata = { INDIEAUTH_METADATA_URL: provider.metadataUrl };
  const rows = [
    [metadata, [], provider.tokenUrl],
    [{}, ['failure endpoints'], 'Name one on /admin/apps'],
    [{ INDIEAUTH_TOKEN_URL: provider.tokenUrl }, ['failure endpoints'], "Give your provider's on /admin/apps"],
    [
      { INDIEAUTH_METADATA_URL: `${provider.origin}/typo` },
      ['failure endpoints'],
      'with INDIEAUTH_METADATA_URL in the',
    ],
    [
      { ...metadata, INDIEAUTH_TOKEN_URL: provider.origin },
      ['warning endpoints'],
      `${provider.tokenUrl} with INDIEAUTH_TOKEN_URL`,
    ],
    [{ ...metadata, INDIEAUTH_INTROSPECTION_SECRET: 'wrong' }, ['warning provider'], 'INDIEAUTH_INTROSPECTION_SECRET'],
    [{ ADMIN_ME: '' }, ['warning profile'], 'Give your address on /admin/apps'],
  ];
  for (const [env, expected, text] of rows) {
    const findings = await check({ ADMIN_ME: HOME, ...env });
    assert.deepEqual(outline(findings), expected, text);
    assert.ok(formatReport(findings).includes(text), formatReport(findings));
  }
  assert.deepEqual(outline(await check({}, 'a-token')), ['failure profile']);
});

test('a token is judged and never shown, nor are control characters from the provider', async (t) => {
  const provider = await linkedProvider(t, { kind: 'goblog' });
  const rows = [
    [{ scope: 'post', exp: 4e9 }, 'ok', 'until 2096-10-02'],
    [{ exp: 1e300, client_id: '\u001b[2J\u009b' }, 'ok', 'in \uFFFD[2J\uFFFD\n'],
    [{ scope: 'read created' }, 'failure', 'allow "create"'],
    [{ me: 'https://other.example/' }, 'failure', `"https://other.example/", but ADMIN_ME is "${provider.me}"`],
    [{ exp: 1 }, 'failure', 'revoked, expired or mistyped'],
  ];
  for (const [claims, status, text] of rows) {
    const token = provider.issueToken(claims);
    const findings = await check({ ADMIN_ME: provider.me }, ` Bearer ${token} `);
    const report = formatReport(findings);
    assert.equal(findings.at(-1).status, status, report);
    assert.ok(report.includes(text) && !report.includes(token), report);
  }
});

test('settings that do not go together get a warning', () => {
  const me = { ADMIN_ME: 'https://me.example/' };
  const rows = [
    [{}, /^$/],
    [{ ...me, BASE_URL: HOME, TRUST_PROXY: 'true' }, /^$/],
    [me, /cannot reach it\.$/],
    [{ ...me, BASE_URL: 'http://blog.example/' }, /unencrypted\.$/],
    [{ BASE_URL: HOME }, /TRUST_PROXY is off/],
    [{ BASE_URL: 'http://blog.example/', SESSION_SECURE: 'true' }, /^SESSION_SECURE/],
    [{ TOKEN_ENDPOINT: 'https://old.example/' }, /obsolete/],
  ];
  for (const [env, expected] of rows) {
    assert.match(
      troubles(checkSettings(parseConfig(env)))
        .map(({ message }) => message)
        .join(),
      expected,
    );
  }
});

test('a disk with no room for the largest upload is a warning, and a full one a failure', () => {
  const statuses = [MAX_FILE_BYTES, MAX_FILE_BYTES - 1, 4096].map((bytes) => judgeSpace('/data', bytes).status);
  assert.deepEqual(statuses, ['ok', 'warning', 'failure']);
});
