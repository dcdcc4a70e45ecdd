import { codeOf, UserError } from '../../../base/errors.js';
import { OutboundError } from '../../../base/http/outbound/error.js';
import type { OutboundResponse } from '../../../base/http/outbound/fetch.js';
import { field } from '../../../base/http/serving/fields.js';
import { TryLater } from '../../../base/jobs/job.js';
import { mayPass, retryAfterMs } from '../../../base/jobs/peer-answer.js';
import { cleanLine } from '../../../base/text.js';

const CAUSES: [RegExp, string][] = [
  [/ENOTFOUND|EAI_AGAIN/, 'could not be found. Check the name.'],
  [/ECONNREFUSED/, 'refused the connection. Check the port, and that the server runs.'],
  [/certificate/i, 'has a certificate that is not trusted here, has expired or is for another name.'],
  [/wrong version number|packet length too long/, 'does not speak TLS from the start on this port.'],
];

/** The server's own words, for the end of a sentence. Some repeat what they were sent. */
export function quoted(answer: string, secrets: string[]): string {
  const safe = secrets.filter(Boolean).reduce((text, secret) => text.replaceAll(secret, '…'), answer);
  return safe.trim() && ` It said: ${cleanLine(safe, 160)}`;
}

/** Why there was no connection, or none that lasted. */
export function connectionTrouble(host: string, error: unknown): UserError {
  if (error instanceof OutboundError && error.reason !== 'network') return error;
  const cause = error instanceof OutboundError ? error.cause : error;
  const [, words] = CAUSES.find(([pattern]) => pattern.test(`${codeOf(cause)} ${cause}`)) ?? [];
  return new TryLater(`${host} ${words ?? 'could not be reached, or closed the connection.'}`);
}

/** ntfy and the push services each have their own key for it. */
function explanationIn({ mediaType, body }: OutboundResponse): string {
  if (mediaType === 'text/plain') return body.toString();
  try {
    const json: unknown = JSON.parse(body.toString());
    return field(json, 'message') || field(json, 'error') || field(json, 'reason');
  } catch {
    return '';
  }
}

function meaningOf(status: number): string {
  if (status < 400) return 'That is a redirect, which is not followed.';
  if (status === 429) return 'It takes no more messages for now.';
  return status >= 500 ? 'It is in trouble.' : '';
}

/** `advice` is what some statuses mean on this channel. */
export function statusTrouble(
  response: OutboundResponse,
  advice: Record<number, string>,
  secrets: string[],
): UserError {
  const { status, url } = response;
  const meaning = advice[status] ?? meaningOf(status);
  const text = `${new URL(url).host} answered ${status}. ${meaning}`.trim() + quoted(explanationIn(response), secrets);
  return mayPass(status) ? new TryLater(text, retryAfterMs(response)) : new UserError(text);
}

/** An address's path and query are as good as a password. Short parts, such as `v1`, would blot out ordinary words. */
export function secretsIn({ pathname, searchParams }: URL): string[] {
  return [...pathname.split('/'), ...searchParams.values()].filter((part) => part.length > 3);
}
