import assert from 'node:assert/strict';
import { once } from 'node:events';
import { get } from 'node:http';
import { test } from 'node:test';
import { mf2 } from 'microformats-parser';
import { startProviderRefresh } from '../../../dist/protocols/indieauth/advertised.js';
import { ENDPOINTS_FRESH_MS } from '../../../dist/protocols/indieauth/provider-store.js';
import { verifyToken } from '../../../dist/protocols/indieauth/verify.js';
import { startProvider } from '../../support/provider.js';
import { startSite } from '../../support/site.js';
import { answering, holdClock } from './fixture.js';

/** No server has this name, so a request of the site to itself would fail. */
const HOME = 'https://blog.example/notebook/';
const RELS = ['indieauth-metadata', 'authorization_endpoint', 'token_endpoint'];

const startOwnSite = (t, settings) => startSite(t, { BASE_URL: HOME, ADMIN_ME: HOME, ...settings });

async function advertised(site) {
  const response = await site.request('/');
  const { rels } = mf2(await response.text(), { baseUrl: HOME });
  for (const rel of RELS) {
    const inHeader = new RegExp(`<([^>]*)>; rel="${rel}"`).exec(response.headers.get('link'))?.[1];
    assert.equal(inHeader, rels[rel]?.[0]);
  }
  return RELS.map((rel) => rels[rel]?.[0]);
}

test('with the metadata URL alone, the first page has both forms of link', async (t) => {
  const provider = await startProvider(t, { me: HOME });
  const site = await startOwnSite(t, { INDIEAUTH_METADATA_URL: provider.metadataUrl });
  assert.deepEqual(await advertised(site), [provider.metadataUrl, provider.authorizationUrl, provider.tokenUrl]);
  for (const me of [HOME, HOME.slice(0, -1)]) {
    assert.equal((await verifyToken(site.context, provider.issueToken({ me }), '::1')).me, me);
  }
  const host = provider.issueToken({ me: 'https://blog.example/' });
  await assert.rejects(verifyToken(site.context, host, '::1'), { statusCode: 403 });
});

test('the metadata overrules settings that disagree, and each link has a header line', async (t) => {
  const provider = await startProvider(t, { me: HOME });
  const site = await startOwnSite(t, {
    INDIEAUTH_METADATA_URL: provider.metadataUrl,
    INDIEAUTH_AUTHORIZATION_URL: `${provider.origin}/old-auth`,
    INDIEAUTH_TOKEN_URL: `${provider.origin}/old-token`,
  });
  assert.deepEqual(await advertised(site), [provider.metadataUrl, provider.authorizationUrl, provider.tokenUrl]);
  const [response] = await once(get(`${site.url}/`), 'response');
  assert.ok(
    response.resume().headersDistinct.link.includes(`<${provider.authorizationUrl}>; rel="authorization_endpoint"`),
  );
});

test('legacy settings are advertised and used with no discovery at all', async (t) => {
  const provider = await startProvider(t, { kind: 'indieauth.com', me: HOME });
  const site = await startOwnSite(t, {
    INDIEAUTH_AUTHORIZATION_URL: provider.authorizationUrl,
    INDIEAUTH_TOKEN_URL: provider.tokenUrl,
  });
  assert.deepEqual(await advertised(site), [undefined, provider.authorizationUrl, provider.tokenUrl]);
  await verifyToken(site.context, provider.issueToken(), '::1');
  assert.deepEqual(
    provider.calls.map(({ kind }) => kind),
    ['verify'],
  );
});

test('cached pages follow the metadata, and keep their links while it is down', async (t) => {
  const pass = holdClock(t);
  const provider = await startProvider(t);
  provider.fault = 502;
  const site = await startOwnSite(t, { INDIEAUTH_METADATA_URL: provider.metadataUrl });
  const tokenLinkAfter = async (fault) => {
    provider.fault = fault;
    pass(ENDPOINTS_FRESH_MS);
    await (await startProviderRefresh(site.context))();
    return (await advertised(site))[2];
  };
  assert.deepEqual(await advertised(site), [provider.metadataUrl, undefined, undefined]);
  assert.equal(await tokenLinkAfter(undefined), provider.tokenUrl);
  assert.equal(await tokenLinkAfter('down'), provider.tokenUrl);
  const moved = answering(200, { issuer: provider.issuer, token_endpoint: '/t?a="><script>\r\n' });
  assert.equal(await tokenLinkAfter(moved), `${provider.origin}/t?a=%22%3E%3Cscript%3E`);
});

test('with no provider set, nothing is advertised and the refusal names the settings', async (t) => {
  const site = await startOwnSite(t);
  assert.deepEqual(await advertised(site), [undefined, undefined, undefined]);
  await assert.rejects(verifyToken(site.context, 'token', '::1'), {
    statusCode: 503,
    message: /Name one on \/admin\/apps/,
  });
});
