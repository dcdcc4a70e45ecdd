import { codeOf, UserError } from '../../../base/errors.js';
import { OutboundError } from '../../../base/http/outbound/error.js';
import type { OutboundResponse } from '../../../base/http/outbound/fetch.js';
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

/** `advice` is what some statuses mean on this channel. */
export function statusTrouble(
  response: OutboundResponse,
  advice: Record<number, string>,
  secrets: string[],
): UserError {
  const { status, mediaType, body, url } = response;
  const general = status === 429 ? 'It takes no more messages for now.' : status >= 500 && 'It is in trouble.';
  const meaning = advice[status] ?? (general || (status < 400 ? 'That is a redirect, which is not followed.' : ''));
  const answer = mediaType === 'text/plain' || mediaType === 'application/json' ? body.toString() : '';
  const text = `${new URL(url).host} answered ${status}. ${meaning}`.trim() + quoted(answer, secrets);
  return mayPass(status) ? new TryLater(text, retryAfterMs(response)) : new UserError(text);
}

/** An address's path and query are as good as a password. Short parts, such as `v1`, would blot out ordinary words. */
export function secretsIn({ pathname, searchParams }: URL): string[] {
  return [...pathname.split('/'), ...searchParams.values()].filter((part) => part.length > 3);
}
