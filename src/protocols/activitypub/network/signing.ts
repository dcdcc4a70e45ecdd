import { createPrivateKey, hash, sign } from 'node:crypto';
import { promisify } from 'node:util';
import { cavage } from 'http-message-signatures';
import type { Context } from '../../../base/context.js';
import type { OutboundOptions } from '../../../base/http/outbound/fetch.js';
import { VERSION } from '../../../base/package.js';
import { perWorker } from '../../../base/per-worker.js';
import { keyUrl } from '../addresses.js';
import { readIdentity } from '../stored/identity.js';
import { ACTIVITY_JSON } from '../vocabulary.js';

const privateKeyOf = perWorker(({ db }) => createPrivateKey(readIdentity(db).privateKey));
/** With a callback, the work is done off the main thread. */
const signInBackground = promisify(sign);

/**
 * The options for a request as the site's actor, with `more` headers under its signature. Draft-cavage with RSA is the
 * one scheme that every server takes.
 */
export function signedRequest(context: Context, body?: string, more: Record<string, string> = {}): OutboundOptions {
  const { urls } = context;
  const key = {
    id: keyUrl(urls),
    alg: 'rsa-v1_5-sha256',
    sign: (data: Buffer) => signInBackground('sha256', data, privateKeyOf(context)),
  };
  const content = body && { digest: `SHA-256=${hash('sha256', body, 'base64')}`, 'content-type': ACTIVITY_JSON };
  return {
    audience: 'peer',
    body,
    headers: {
      accept: `${ACTIVITY_JSON}, application/ld+json; profile="https://www.w3.org/ns/activitystreams", text/html;q=0.1`,
      'user-agent': `StarPunk/${VERSION} (ActivityPub; +${urls.home})`,
    },
    async headersFor({ method, url }) {
      const headers = { host: new URL(url).host, date: new Date().toUTCString(), ...content, ...more };
      const fields = ['@request-target', ...Object.keys(headers)];
      return (await cavage.signMessage({ key, fields, params: ['keyid', 'alg'] }, { method, url, headers })).headers;
    },
  };
}
