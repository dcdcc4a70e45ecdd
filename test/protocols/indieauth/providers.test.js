import assert from 'node:assert/strict';
import { test } from 'node:test';
import { beginSignIn, finishSignIn } from '../../../dist/protocols/indieauth/sign-in.js';
import { verifyToken } from '../../../dist/protocols/indieauth/verify.js';
import { PROVIDER_KINDS, startProvider } from '../../support/provider.js';
import { openSite } from '../../support/site.js';

for (const kind of Object.keys(PROVIDER_KINDS)) {
  test(`tokens and sign-in work with a provider like ${kind}`, async (t) => {
    const provider = await startProvider(t, { kind });
    const { context } = await openSite(t, { ADMIN_ME: provider.me, DEV_MODE: 'true' });
    const verify = (token) => verifyToken(context, token, '127.0.0.1');

    assert.deepEqual(await verify(provider.issueToken({ scope: 'create  media' })), {
      me: provider.me,
      clientId: kind.startsWith('indiekit') ? undefined : 'https://app.example/',
      scopes: ['create', 'media'],
    });
    await assert.rejects(verify('never-issued'), { statusCode: 401, code: 'invalid_token' });
    await assert.rejects(verify(provider.issueToken({ me: 'https://stranger.example/' })), {
      statusCode: 403,
      code: 'forbidden',
    });

    const { url, codeVerifier } = await beginSignIn(context);
    const returned = { ...Object.fromEntries(new URL(await provider.approve(url)).searchParams), codeVerifier };
    assert.deepEqual(await finishSignIn(context, returned), { me: provider.me });
    await assert.rejects(finishSignIn(context, returned), { statusCode: 400, message: /refused the code/ });
  });
}
