import assert from 'node:assert/strict';
import { test } from 'node:test';
import { BAD_TOKENS_PER_CLIENT } from '../../../dist/protocols/indieauth/attempts.js';
import { rawRequest } from '../../support/net.js';
import { startProgram } from '../../support/program.js';
import { startProvider } from '../../support/provider.js';

test('worker processes share one call for a token, and one flood limit that no header escapes', async (t) => {
  const provider = await startProvider(t, { kind: 'indiekit' });
  const { url, output } = await startProgram(t, {
    WORKERS: '3',
    BASE_URL: 'https://blog.example/',
    ADMIN_ME: 'https://blog.example/',
    INDIEAUTH_AUTHORIZATION_URL: provider.authorizationUrl,
    INDIEAUTH_TOKEN_URL: provider.tokenUrl,
  });
  const ask = async (token, n) => {
    const headers = { authorization: `Bearer ${token}`, 'x-forwarded-for': `192.0.2.${n}` };
    return (await rawRequest(`${url}/micropub?q=config`, { headers })).status;
  };
  const burst = (count, tokenOf) => Promise.all(Array.from({ length: count }, (_, n) => ask(tokenOf(n), n)));
  const token = provider.issueToken({ me: 'https://blog.example/' });

  assert.deepEqual(await burst(30, () => token), Array(30).fill(200));
  assert.equal(provider.calls.length, 1);

  const statuses = await burst(90, (n) => `bad-${n}`);
  assert.deepEqual(new Set(statuses), new Set([401, 429]));
  // A worker that cannot get the write lock in time goes ahead unseen. A limit for each would allow three shares.
  assert.ok(provider.calls.length < 2 * BAD_TOKENS_PER_CLIENT, `${provider.calls.length} calls`);
  assert.deepEqual(await burst(6, () => token), Array(6).fill(200));
  assert.ok(!output.stdout.includes(token));
});
