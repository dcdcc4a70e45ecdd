import type { Context } from '../../../base/context.js';
import { OutboundError } from '../../../base/http/outbound/error.js';
import { deliverOutbound } from '../../../base/http/outbound/fetch.js';
import { percentDecode } from '../../../base/http/urls.js';
import { isSuccess } from '../../../base/jobs/peer-answer.js';
import { audienceOf } from '../../../core/settings/admin-settings.js';
import { type Message, SEND_TIMEOUT_MS } from '../message.js';
import { headerText } from './header-text.js';
import { connectionTrouble, secretsIn, statusTrouble } from './trouble.js';

const LET_IN = 'It does not let this site in. Check the user name and password in the address.';
const ADVICE = { 401: LET_IN, 403: LET_IN, 404: 'It knows no such address. Check the topic at its end.' };

/** A POST of plain text, with the headers that ntfy reads. */
export async function postMessage(
  context: Context,
  address: string,
  message: Message,
  signal: AbortSignal,
): Promise<void> {
  const url = new URL(address);
  const audience = audienceOf(context.config, 'NOTIFY_URL');
  if (url.protocol === 'http:' && audience !== 'operator' && !context.config.DEV_MODE) {
    throw new OutboundError('refused', `${url.host} was not contacted: its address is not https.`);
  }
  const [user, password] = [percentDecode(url.username), percentDecode(url.password)];
  const credentials = user || password ? Buffer.from(`${user}:${password}`).toString('base64') : '';
  const response = await deliverOutbound(context, url.origin + url.pathname + url.search, {
    audience,
    headers: {
      'content-type': 'text/plain; charset=utf-8',
      title: headerText(message.title),
      click: message.url,
      // In ntfy a header outranks the query, where the address may ask for Markdown.
      markdown: 'no',
      ...(credentials && { authorization: `Basic ${credentials}` }),
    },
    body: message.body,
    timeoutMs: SEND_TIMEOUT_MS,
    signal,
  }).catch((error) => Promise.reject(connectionTrouble(url.host, error)));
  if (!isSuccess(response)) throw statusTrouble(response, ADVICE, [credentials, password, user, ...secretsIn(url)]);
}
