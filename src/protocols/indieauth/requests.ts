import { OutboundError } from '../../base/http/outbound/error.js';
import { fetchOutbound, type OutboundOptions, type OutboundResponse } from '../../base/http/outbound/fetch.js';
import { ProviderError } from './provider.js';
import type { Site } from './settings.js';

export const MAX_ANSWER_BYTES = 64 * 1024;

export type Members = Record<string, unknown>;

export interface Answer {
  status: number;
  url: string;
  /** Absent when the body is neither a JSON object nor labelled as a form. */
  members?: Members;
  /** Refused by something in front of the provider, which says nothing about a token or a code. */
  isBlocked: boolean;
}

/** `subject` names the address in messages: "The token endpoint". */
export async function fetchSecurely(
  site: Site,
  subject: string,
  url: string,
  options: OutboundOptions,
): Promise<OutboundResponse> {
  try {
    return await fetchOutbound(site, url, { ...options, httpsOnly: !site.config.DEV_MODE });
  } catch (error) {
    if (!(error instanceof OutboundError)) throw error;
    throw new ProviderError(`${subject} ${url} gave no usable answer. ${error.message}`);
  }
}

/** Follows no redirect unless told to, since a token or a code would go along. */
export async function callEndpoint(
  site: Site,
  subject: string,
  url: string,
  options: OutboundOptions,
): Promise<Answer> {
  const response = await fetchSecurely(site, subject, url, {
    redirects: 0,
    maxBytes: MAX_ANSWER_BYTES,
    ...options,
    // tokens.indieauth.com sends JSON only for exactly this value.
    headers: { ...options.headers, accept: 'application/json' },
  });
  const members = membersOf(response);
  return { status: response.status, url: response.url, members, isBlocked: !members && isBlocked(response) };
}

/** A provider that refuses without JSON sends a Bearer challenge, a word about the token, or nothing. */
function isBlocked({ status, headers, mediaType, body }: OutboundResponse): boolean {
  const challenge = String(headers['www-authenticate'] ?? '');
  if (![400, 401, 403].includes(status) || /\bbearer\b/i.test(challenge)) return false;
  if (status === 401) return challenge !== '';
  const text = body.toString().trim();
  if (mediaType === 'text/html' && text.startsWith('<')) return true;
  return status === 403 && text !== '' && !/token/i.test(text);
}

function membersOf({ body, mediaType }: OutboundResponse): Members | undefined {
  const text = new TextDecoder().decode(body).trim();
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === 'object' && value !== null && !Array.isArray(value) ? { ...value } : undefined;
  } catch {
    const isForm = mediaType === 'application/x-www-form-urlencoded';
    return isForm ? Object.fromEntries(new URLSearchParams(text)) : undefined;
  }
}

export function isRedirect({ status }: Answer): boolean {
  return status >= 300 && status < 400;
}

export function isOutage({ status }: Answer): boolean {
  return status === 408 || status === 429 || status >= 500;
}

/** The body is never quoted: it may repeat the token. */
export function unusable(subject: string, answer: Answer): ProviderError {
  let advice = ', which is not an IndieAuth answer. Check that this is the right address.';
  if (isOutage(answer)) advice = '. Try again later.';
  if (answer.isBlocked) {
    advice =
      ' and no IndieAuth answer: a firewall or a password prompt seems to be in the way. Let this server through.';
  }
  if (isRedirect(answer)) advice = '. Secrets are not sent along a redirect, so advertise the final address.';
  return new ProviderError(`${subject} ${answer.url} answered with status ${answer.status}${advice}`);
}
