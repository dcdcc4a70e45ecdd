import { ECDH } from 'node:crypto';
import type { Config } from '../../base/config/config.js';
import { webUrl } from '../../base/config/types.js';
import { InvalidInput } from '../../base/errors.js';
import { field } from '../../base/http/serving/fields.js';
import type { Subscription } from './stored/devices.js';

const MAX_ENDPOINT_LENGTH = 2048;
const KEY_BYTES = 65;
const AUTH_BYTES = 16;

/** In the form that encryption needs, if it is a point on the curve. */
function publicKeyIn(text: string): string | undefined {
  try {
    const key = Buffer.from(ECDH.convertKey(text, 'prime256v1', 'base64url'));
    return key.length === KEY_BYTES ? key.toString('base64url') : undefined;
  } catch {
    return undefined;
  }
}

/** From the fields `endpoint`, `p256dh` and `auth` of a form. */
export function subscriptionIn({ DEV_MODE }: Config, form: unknown): Subscription {
  if (!field(form, 'endpoint')) throw new InvalidInput('', 'Notifications on this device need JavaScript.');
  const endpoint = webUrl.parse(field(form, 'endpoint'));
  const p256dh = publicKeyIn(field(form, 'p256dh'));
  const auth = Buffer.from(field(form, 'auth'), 'base64url');
  const isSafe = endpoint && endpoint.length <= MAX_ENDPOINT_LENGTH && (DEV_MODE || endpoint.startsWith('https:'));
  if (!isSafe || !p256dh || auth.length !== AUTH_BYTES) {
    throw new InvalidInput('', 'This browser gave a subscription that cannot be used.');
  }
  return { endpoint, p256dh, auth: auth.toString('base64url') };
}
