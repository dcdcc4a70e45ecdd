import type { IncomingHttpHeaders } from 'node:http';
import { codeOf, UserError } from '../../base/errors.js';
import { isUnreached, OutboundError } from '../../base/http/outbound/error.js';
import { counted } from '../../base/quantities.js';
import { type Access, addressOf, regionOf } from './address.js';
import type { Answer } from './xml.js';

export type Cause = 'key' | 'region' | 'bucket' | 'clock' | 'rights' | 'address' | 'missing' | 'busy' | 'other';

/** The store answered, and said no. */
export class Refusal extends UserError {
  constructor(
    readonly reason: Cause,
    message: string,
  ) {
    super(message);
  }
}

export interface Refused {
  /** What was tried, as in "may not write". */
  action: string;
  status: number;
  headers: IncomingHttpHeaders;
  answer: Answer;
}

/** The strictest stores allow five minutes, and some give no better reason than "denied". */
const MAX_SKEW_MINUTES = 5;
const WRONG_REGION = /^(AuthorizationHeaderMalformed|PermanentRedirect|InvalidRegion\w*|IllegalLocationConstraint\w*)$/;

/** Only such words of the store's are repeated. Its sentences can quote a key. */
function word(text: unknown): string | undefined {
  return typeof text === 'string' && /^[\w-]{1,40}$/.test(text) ? text : undefined;
}

function clockTrouble({ status, headers }: Refused, code: string): string | undefined {
  const minutes = Math.round((Date.now() - Date.parse(headers.date ?? '')) / 60_000);
  const isOff = Math.abs(minutes) >= MAX_SKEW_MINUTES;
  if (code !== 'RequestTimeTooSkewed' && !(isOff && status === 403 && ['AccessDenied', ''].includes(code))) return;
  const gap = isOff ? `${counted(Math.abs(minutes), 'minute')} ${minutes > 0 ? 'ahead of' : 'behind'}` : 'too far from';
  return `This server's clock is ${gap} the store's. Set it right, or ask your host to.`;
}

function regionTrouble(access: Access, { headers, answer: { fields } }: Refused, code: string): string | undefined {
  const used = regionOf(access);
  const expected = /expect\w*:? '?([\w-]+)/i.exec(fields.Message ?? '')?.[1];
  const named = word(headers['x-amz-bucket-region'] ?? fields.Region ?? expected);
  if (!WRONG_REGION.test(code) || (named === used && code !== 'PermanentRedirect')) return;
  if (!named) return `The region "${used}" is not the bucket's. Give the one that your provider shows.`;
  const fix = code === 'PermanentRedirect' ? "Use that region's endpoint" : 'Give that as the region';
  return `The bucket is in the region "${named}"${named === used ? '' : `, not "${used}"`}. ${fix}.`;
}

/** Says in plain words what to change. */
export function explainRefusal(access: Access, refused: Refused): Refusal {
  const { action, status, answer } = refused;
  const { host, bucket } = addressOf(access.url);
  const code = word(answer.fields.Code) ?? '';
  const [clock, region] = [clockTrouble(refused, code), regionTrouble(access, refused, code)];
  const said = `${status} ${code}`.trim();
  if (clock) return new Refusal('clock', clock);
  if (region) return new Refusal('region', region);
  if (code === 'SignatureDoesNotMatch') {
    return new Refusal('key', `${host} does not accept the secret key. Copy it again, and check the access key too.`);
  }
  if (code === 'InvalidAccessKeyId' || code === 'AuthorizationHeaderMalformed' || status === 401) {
    return new Refusal('key', `${host} does not know the access key. Copy it again, or make a new one there.`);
  }
  if (code === 'NoSuchBucket' || code === 'InvalidBucketName') {
    return new Refusal('bucket', `${host} has no bucket named "${bucket}". Check the name, or create it there first.`);
  }
  if (code === 'NoSuchKey') return new Refusal('missing', `${host} does not have an object that was asked for.`);
  if (/Quota|StorageFull|CapExceeded|InsufficientCapacity/i.test(code) || status === 507) {
    return new Refusal('other', `${host} has no room left for this account (${said}). Raise its limit there.`);
  }
  if (status >= 500 || status === 429 || /^(RequestTimeout|SlowDown|InternalError|BadDigest)$/.test(code)) {
    return new Refusal('busy', `${host} is busy or out of order (${said}).`);
  }
  if (answer.root !== 'Error') {
    return new Refusal('address', `${host} does not answer as an S3 store does (${said}). Check the address.`);
  }
  if (status === 403) {
    const fix = "Check the key and the bucket's name, and let the key list, read, write and delete there.";
    return new Refusal('rights', `${host} does not let this key ${action} in "${bucket}" (${said}). ${fix}`);
  }
  return new Refusal('other', `${host} refused to ${action} (${said}).`);
}

/** For a request that got no answer. Where no connection was made, the usual cause is a mistyped address. */
export function explainSilence(host: string, error: unknown): unknown {
  if (!(error instanceof OutboundError && error.reason === 'network')) return error;
  const code = codeOf(error.cause);
  const isPlain = code === 'ERR_SSL_WRONG_VERSION_NUMBER' || code === 'ERR_SSL_PACKET_LENGTH_TOO_LONG';
  if (!isPlain && !isUnreached(error)) return error;
  const message = isPlain
    ? `${host} does not speak https. Check the address and its port.`
    : `${host} cannot be reached (${code}). Check the address, or the store may be down.`;
  return new OutboundError('network', message, { cause: error.cause });
}
