import type { IncomingHttpHeaders } from 'node:http';
import type { Context } from '../../../base/context.js';
import { InvalidInput, UserError } from '../../../base/errors.js';
import { fetchOutbound, type OutboundOptions } from '../../../base/http/outbound/fetch.js';
import { isWebUrl } from '../../../base/http/urls.js';
import { PeerUnavailable, TryLater } from '../../../base/jobs/job.js';
import { mayPass } from '../../../base/jobs/peer-answer.js';
import { oneLine, shorten } from '../../../base/text.js';
import { textAt, valueAt } from './json.js';

export type Site = Pick<Context, 'config'>;

export interface Answer {
  json: unknown;
  headers: IncomingHttpHeaders;
}

/** The service said no, and would say so again. `code` is its own name for the reason. */
export class Refusal extends UserError {
  constructor(
    message: string,
    readonly status: number,
    readonly code: string = '',
  ) {
    super(message);
  }
}

/** Nothing will work until the owner connects the account again. */
export class SignedOut extends Refusal {
  constructor(name: string, cause: Refusal) {
    super(`${cause.message} Connect ${name} again, under Settings, Cross-posting.`, cause.status, cause.code);
  }
}

export const UPLOAD_MS = 120_000;
const TIMEOUT_MS = 30_000;
const MAX_BYTES = 4 * 1024 * 1024;

/** Mastodon names a date, and Bluesky a second since 1970. */
function pauseAsked(headers: IncomingHttpHeaders, status: number): number {
  const after = String(headers['retry-after'] ?? '');
  if (/^\d+$/.test(after)) return Number(after) * 1000;
  const reset = status === 429 ? String(headers['x-ratelimit-reset'] ?? headers['ratelimit-reset'] ?? '') : '';
  return (/^\d+$/.test(reset) ? Number(reset) * 1000 : Date.parse(after || reset)) - Date.now() || 0;
}

function parsed(body: Buffer): unknown {
  try {
    return JSON.parse(body.toString() || '{}');
  } catch {
    return undefined;
  }
}

/** Asks a service for JSON. No error's message holds any of the `secrets`, even if the service repeats them. */
export async function ask(site: Site, url: string, options: OutboundOptions, secrets: string[] = []): Promise<Answer> {
  const { status, headers, body } = await fetchOutbound(site, url, {
    timeoutMs: TIMEOUT_MS,
    maxBytes: MAX_BYTES,
    httpsOnly: !site.config.DEV_MODE,
    ...(secrets.length > 0 && { redirects: 0 }),
    ...options,
    headers: { accept: 'application/json', ...options.headers },
  });
  const json = parsed(body);
  const isSuccess = status >= 200 && status < 300;
  if (isSuccess && json !== undefined) return { json, headers };

  const said = textAt(json, 'message') || textAt(json, 'error_description') || textAt(json, 'error');
  const reason = secrets.reduce(
    (text, secret) => (secret ? text.replaceAll(secret, '…') : text),
    said || (headers.location ? `it has moved to ${headers.location}` : ''),
  );
  const explanation = reason && `: ${shorten(oneLine(reason), 160).replace(/\.$/, '')}`;
  const message = `${new URL(url).host} answered ${isSuccess ? 'with a page, not JSON' : status}${explanation}.`;
  if (status === 429) throw new PeerUnavailable(message, pauseAsked(headers, status));
  if (isSuccess || mayPass(status)) throw new TryLater(message, pauseAsked(headers, status));
  throw new Refusal(message, status, textAt(json, 'error'));
}

/** For `catch`, where these statuses mean that the thing is not there. */
export function absentOn(...statuses: number[]): (error: unknown) => undefined {
  return (error) => {
    if (error instanceof Refusal && !(error instanceof SignedOut) && statuses.includes(error.status)) return undefined;
    throw error;
  };
}

const incomplete = (): TryLater => new TryLater('The service gave an incomplete answer.');

export function requiredText(json: unknown, path: string): string {
  const text = textAt(json, path);
  if (!text) throw incomplete();
  return text;
}

/** An answer without its list must not pass for an empty one: that would remove responses, or post twice. */
export function requiredList(json: unknown, path: string): unknown[] {
  const list = valueAt(json, path);
  if (!Array.isArray(list)) throw incomplete();
  return list;
}

/** The origin of what the owner typed for a server: its name, any page of it, or a handle on it. */
export function serverOf(field: string, typed: string): string {
  const text = typed.trim();
  const url = isWebUrl(text) ? text : `https://${text.replace(/^@?[^@/]+@/, '')}`;
  if (!URL.canParse(url) || /^\w+:\/\/\w+:\/\//.test(url)) {
    throw new InvalidInput(field, 'That is not the address of a server. It looks like https://mastodon.social.');
  }
  return new URL(url).origin;
}

export function checkedSecret(field: string, typed: string): string {
  const secret = typed.trim();
  if (/^[ -~]{1,2048}$/.test(secret)) return secret;
  throw new InvalidInput(field, `The ${field} is ${secret ? 'not in one piece. Copy it again' : 'missing'}.`);
}
