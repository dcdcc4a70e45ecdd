import { hash } from 'node:crypto';
import {
  generateAuthenticationOptions,
  generateRegistrationOptions,
  type RegistrationResponseJSON,
  verifyAuthenticationResponse,
  verifyRegistrationResponse,
} from '@simplewebauthn/server';
import { decodeAttestationObject, isoBase64URL, isoCBOR } from '@simplewebauthn/server/helpers';
import type { Context } from '../../base/context.js';
import type { Db } from '../../base/db/db.js';
import { messageOf } from '../../base/errors.js';
import { HttpError } from '../../base/http/errors.js';
import { readSiteSettings } from '../settings/store.js';
import {
  insertPasskey,
  listPasskeys,
  MAX_PASSKEYS,
  type Passkey,
  passkeyHost,
  passkeyObstacle,
  recordPasskeyUse,
  usablePasskeys,
} from './passkeys.js';
import type { Session } from './session.js';

export const CHALLENGE_LIFETIME_MS = 5 * 60_000;

const UNKNOWN = 'This site does not know that passkey. It may have been removed.';

/** Any worker may get the answer, so the challenge is stored. `sessionId` is null for a sign-in. */
async function withChallenge<Options extends { challenge: string }>(
  { config, db }: Context,
  sessionId: number | null,
  options: Options,
): Promise<Options> {
  const obstacle = passkeyObstacle(config);
  if (obstacle) throw new HttpError(409, obstacle);
  const sql = 'INSERT INTO passkey_challenges (challenge, session_id, expires_at) VALUES (?, ?, ?)';
  await db.write(() => db.run(sql, options.challenge, sessionId, Date.now() + CHALLENGE_LIFETIME_MS));
  return options;
}

function useUpChallenge(db: Db, challenge: string, sessionId: number | null): void {
  const sql = 'DELETE FROM passkey_challenges WHERE challenge = ? AND session_id IS ? AND expires_at > ?';
  if (db.run(sql, challenge, sessionId, Date.now()).changes === 0)
    throw new HttpError(403, 'That took too long, or was sent twice. Try the passkey again.');
}

function expectations({ config }: Context): { expectedOrigin: string; expectedRPID: string } {
  return { expectedOrigin: new URL(config.BASE_URL).origin, expectedRPID: passkeyHost(config) };
}

/** Runs one of the library's checks. The challenge is not judged here, but returned: it is used up in a transaction. */
async function verified<Result extends { verified: boolean }>(
  { log }: Context,
  check: (expectedChallenge: (given: string) => boolean) => Promise<Result>,
): Promise<{ result: Result & { verified: true }; challenge: string }> {
  let challenge = '';
  try {
    const result = await check((given) => {
      challenge = String(given);
      return true;
    });
    if (result.verified) return { result: { ...result, verified: true }, challenge };
  } catch (error) {
    if (error instanceof HttpError) throw error;
    log.info({ event: 'passkey_refused', reason: messageOf(error).slice(0, 300) }, 'A passkey was refused');
  }
  throw new HttpError(403, 'The passkey could not be verified. Try again.');
}

/** Which make of device it is does not matter, and to check a maker's certificate the library would ask other hosts. */
function withoutAttestation(credential: RegistrationResponseJSON): RegistrationResponseJSON {
  const sent = decodeAttestationObject(isoBase64URL.toBuffer(credential.response.attestationObject));
  const bare = new Map<string, string | Uint8Array | Map<never, never>>([
    ['fmt', 'none'],
    ['attStmt', new Map<never, never>()],
    ['authData', sent.get('authData')],
  ]);
  const attestationObject = isoBase64URL.fromBuffer(isoCBOR.encode(bare));
  return { ...credential, response: { ...credential.response, attestationObject } };
}

export async function registrationOptions(context: Context, session: Session): Promise<object> {
  const { config, db, urls } = context;
  const { name } = readSiteSettings(db);
  const options = await generateRegistrationOptions({
    rpID: passkeyHost(config),
    rpName: name,
    // Two sites on one host must not replace each other's passkeys.
    userID: new Uint8Array(hash('sha256', urls.home, 'buffer')),
    userName: urls.root.replace(/^https?:\/\//, ''),
    userDisplayName: name,
    timeout: CHALLENGE_LIFETIME_MS,
    excludeCredentials: usablePasskeys(context).map(({ credentialId }) => ({ id: credentialId })),
    // The passkey is all that a sign-in asks for, so the device has to check who holds it.
    authenticatorSelection: { residentKey: 'required', userVerification: 'required' },
  });
  return withChallenge(context, session.id, options);
}

/** `answer` is the JSON of the credential that the browser made. */
export async function registerPasskey(context: Context, session: Session, answer: string, name: string): Promise<void> {
  const { config, db } = context;
  const { result, challenge } = await verified(context, (expectedChallenge) =>
    verifyRegistrationResponse({
      response: withoutAttestation(JSON.parse(answer)),
      expectedChallenge,
      ...expectations(context),
    }),
  );
  const { id, publicKey, counter } = result.registrationInfo.credential;
  await db.write(() => {
    useUpChallenge(db, challenge, session.id);
    if (listPasskeys(db).length >= MAX_PASSKEYS)
      throw new HttpError(409, `A site can have at most ${MAX_PASSKEYS} passkeys. Remove one first.`);
    const key = { credentialId: id, publicKey: Buffer.from(publicKey), counter };
    insertPasskey(db, { ...key, host: passkeyHost(config), me: session.me, name });
  });
}

/** It names no passkey: the device knows which it has, and a stranger learns nothing. */
export async function signInOptions(context: Context): Promise<object> {
  const rpID = passkeyHost(context.config);
  const options = { rpID, userVerification: 'required', timeout: CHALLENGE_LIFETIME_MS } as const;
  return withChallenge(context, null, await generateAuthenticationOptions(options));
}

/** Checks the browser's answer. Run `admit` in the transaction that starts the session. */
export async function verifyPasskey(
  context: Context,
  answer: string,
): Promise<Pick<Passkey, 'me'> & { admit(): void }> {
  const { db } = context;
  const { result, challenge } = await verified(context, async (expectedChallenge) => {
    const response = JSON.parse(answer);
    const passkey = usablePasskeys(context).find(({ credentialId }) => credentialId === response.id);
    if (!passkey) throw new HttpError(403, UNKNOWN);
    const credential = {
      id: passkey.credentialId,
      publicKey: new Uint8Array(passkey.publicKey),
      counter: passkey.counter,
    };
    const expected = { expectedChallenge, ...expectations(context) };
    return { passkey, ...(await verifyAuthenticationResponse({ response, credential, ...expected })) };
  });
  return {
    me: result.passkey.me,
    admit() {
      useUpChallenge(db, challenge, null);
      if (!recordPasskeyUse(db, result.passkey.id, result.authenticationInfo.newCounter))
        throw new HttpError(403, UNKNOWN);
    },
  };
}
