import { constants, createPublicKey, hash, type KeyObject, verify } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { cavage, httpbis, type SignatureParameters, type VerifyConfig } from 'http-message-signatures';
import { HttpError } from '../../../base/http/errors.js';
import { HOUR_MS } from '../../../base/quantities.js';

/** How far a request's date may be from ours, either way. */
export const CLOCK_TOLERANCE_MS = HOUR_MS;
const RSA_BITS = { least: 1024, most: 8192 };
const DIGESTS: Record<string, string> = { 'sha-256': 'sha256', 'sha-512': 'sha512' };

/** A signature that covers all it must. Whether it is true is still open. */
export interface Signature {
  keyId: string;
  /** What was signed. Servers differ on whether the query is part of it. */
  bases: Buffer[];
  bytes: Buffer;
  signedAt: number;
}

interface Parsed {
  base: Buffer;
  bytes: Buffer;
  parameters: SignatureParameters;
}

const unverified = (why: string): HttpError => new HttpError(401, why);

/** Has the library rebuild what was signed, under RFC 9421 or draft-cavage. The checks are ours. */
async function parse(method: string, url: string, headers: Record<string, string>): Promise<Parsed[]> {
  const found: Parsed[] = [];
  const config: VerifyConfig = {
    tolerance: CLOCK_TOLERANCE_MS / 1000,
    keyLookup: async () => ({
      verify: async (base, bytes, parameters = {}) => found.push({ base, bytes, parameters }) > 0,
    }),
  };
  const scheme = headers['signature-input'] ? httpbis : cavage;
  await scheme.verifyMessage(config, { method, url, headers }).catch(() => {});
  return found;
}

/** Every digest of a known kind must match, and there must be one. */
function isDigestOf(body: Buffer, header = ''): boolean {
  const matches = [...header.matchAll(/(sha-256|sha-512)=:?([\w+/=]*)/gi)].map(
    ([, name = '', value]) => hash(DIGESTS[name.toLowerCase()] ?? '', body, 'base64') === value,
  );
  return matches.length > 0 && matches.every(Boolean);
}

/** The names of what was signed. */
function coveredBy({ base }: Parsed): Set<string> {
  const names = base.toString().match(/^[^\s:]+(?=: )/gm);
  return new Set(names?.map((name) => name.replaceAll('"', '')));
}

/** The dates that a signature vouches for. */
function datesOf(parsed: Parsed, headers: Record<string, string>): number[] {
  const [covered, { created }] = [coveredBy(parsed), parsed.parameters];
  const hasCreated = created && (covered.has('(created)') || covered.has('@signature-params'));
  const times = [hasCreated && Number(created), covered.has('date') && Date.parse(headers.date ?? '')];
  return times.filter((time) => typeof time === 'number');
}

/** Why a signature does not vouch for this request, if it does not. */
function flawOf(parsed: Parsed, headers: Record<string, string>, body: Buffer): string | undefined {
  const covered = coveredBy(parsed);
  const hasTarget =
    covered.has('@method') && ['@target-uri', '@path', '@request-target'].some((name) => covered.has(name));
  if (!hasTarget && !covered.has('(request-target)')) return 'The signature must cover the method and the address.';
  const digests = ['digest', 'content-digest'].filter((name) => covered.has(name));
  if (digests.length === 0 && body.length > 0) return 'The signature must cover a digest of the body.';
  if (!digests.every((name) => isDigestOf(body, headers[name]))) return 'The digest does not match the body.';

  const dates = datesOf(parsed, headers);
  if (dates.length === 0) return 'The signature must cover a date.';
  const isFresh = dates.every((time) => Math.abs(Date.now() - time) <= CLOCK_TOLERANCE_MS);
  return isFresh ? undefined : 'The date of the signature is more than an hour from now.';
}

/** All the checks that need no key. The address is the route's own, whatever a proxy has made of it. */
export async function readSignature(request: IncomingMessage, body: Buffer, address: string): Promise<Signature> {
  const given = Object.entries(request.headers).map(([name, value]) => [name, String(value)]);
  const headers: Record<string, string> = { ...Object.fromEntries(given), host: new URL(address).host };
  if (!headers.signature) throw unverified('The request is not signed.');
  const query = /\?.*/s.exec(request.url ?? '')?.[0] ?? '';
  const urls = [...new Set([address + query, address])];
  const found = (await Promise.all(urls.map((url) => parse(request.method ?? '', url, headers)))).flat();
  const flaws = found.map((parsed) => flawOf(parsed, headers, body));
  const chosen = found[flaws.indexOf(undefined)];
  if (!chosen) throw unverified(flaws[0] ?? 'The signature is malformed, or its time is past.');
  const same = found.filter(({ bytes }, at) => !flaws[at] && bytes.equals(chosen.bytes)).slice(0, 2);
  const signedAt = Math.min(Date.now(), ...datesOf(chosen, headers));
  return { keyId: String(chosen.parameters.keyid), bytes: chosen.bytes, bases: same.map(({ base }) => base), signedAt };
}

/** What wraps an RSA key of a usual size in SPKI: two lengths around the identifier of RSA. */
const RSA_WRAPPING = /^3082.{4}300d06092a864886f70d01010105000382.{4}00$/;
const RSA_WRAPPING_BYTES = 24;

/** OpenSSL 3 takes three times as long to find out what a key is as to read it and check a signature. */
function publicKeyOf(pem: string): KeyObject {
  const der = Buffer.from(pem.replace(/-----[A-Z ]+-----/g, ''), 'base64');
  if (!RSA_WRAPPING.test(der.toString('hex', 0, RSA_WRAPPING_BYTES))) return createPublicKey(pem);
  return createPublicKey({ key: der.subarray(RSA_WRAPPING_BYTES), format: 'der', type: 'pkcs1' });
}

/** The key decides the algorithm. Labels are not to be relied on: `hs2019` mostly means RSA with SHA-256. */
export function isSignedBy({ bases, bytes }: Signature, pem: string): boolean {
  try {
    const key = publicKeyOf(pem);
    if (key.asymmetricKeyType === 'ed25519') return bases.some((base) => verify(null, base, key, bytes));
    const bits = key.asymmetricKeyDetails?.modulusLength ?? 0;
    if (key.asymmetricKeyType !== 'rsa' || bits < RSA_BITS.least || bits > RSA_BITS.most) return false;
    const pss = { key, padding: constants.RSA_PKCS1_PSS_PADDING };
    return bases.some(
      (base) =>
        verify('sha256', base, key, bytes) || verify('sha512', base, key, bytes) || verify('sha512', base, pss, bytes),
    );
  } catch {
    return false;
  }
}
