import { encrypt, getVapidHeaders } from 'web-push';
import type { Context } from '../../../base/context.js';
import { UserError } from '../../../base/errors.js';
import { deliverOutbound } from '../../../base/http/outbound/fetch.js';
import { isSuccess } from '../../../base/jobs/peer-answer.js';
import { type Message, SEND_TIMEOUT_MS } from '../message.js';
import { type Device, endSubscription } from '../stored/devices.js';
import { pushKeys } from '../stored/push-keys.js';
import { connectionTrouble, secretsIn, statusTrouble } from './trouble.js';

const ENCODING = 'aes128gcm';
/** How long the push service keeps a message for a device that is off. */
const KEPT_SECONDS = 86_400;
const ENDED = 'Its browser has ended the subscription. Open the admin on that device to renew it, or remove it.';
const WRONG_KEY = "It does not accept this site's key. Remove the device, and turn notifications on there again.";

/** Whom the push service can ask about the sender. It has to be https or mail, and Apple refuses localhost. */
function contactOf({ urls }: Context): string {
  const { protocol, hostname } = new URL(urls.home);
  return protocol === 'https:' && hostname !== 'localhost' ? urls.home : 'mailto:trial@example.com';
}

/** Encrypted for the device (RFC 8291), and signed with the site's key (RFC 8292). */
export async function pushMessage(
  context: Context,
  device: Device,
  message: Message,
  signal: AbortSignal,
): Promise<void> {
  const { db } = context;
  if (device.hasEnded) throw new UserError(ENDED);
  const url = new URL(device.endpoint);
  const { publicKey, privateKey } = await pushKeys(db);
  const response = await deliverOutbound(context, device.endpoint, {
    headers: {
      authorization: getVapidHeaders(url.origin, contactOf(context), publicKey, privateKey, ENCODING).Authorization,
      'content-type': 'application/octet-stream',
      'content-encoding': ENCODING,
      ttl: String(KEPT_SECONDS),
      // A phone that saves its battery holds back anything less.
      urgency: 'high',
    },
    body: encrypt(device.p256dh, device.auth, JSON.stringify(message), ENCODING).cipherText,
    timeoutMs: SEND_TIMEOUT_MS,
    signal,
  }).catch((error) => Promise.reject(connectionTrouble(url.host, error)));
  if (isSuccess(response)) return;
  if (response.status !== 404 && response.status !== 410) {
    throw statusTrouble(response, { 401: WRONG_KEY, 403: WRONG_KEY }, secretsIn(url));
  }
  await db.write(() => endSubscription(db, device));
  throw new UserError(ENDED);
}
