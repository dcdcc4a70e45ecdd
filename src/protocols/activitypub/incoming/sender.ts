import type { Context } from '../../../base/context.js';
import { UserError } from '../../../base/errors.js';
import { HttpError } from '../../../base/http/errors.js';
import { perWorker } from '../../../base/per-worker.js';
import { fetchAccount } from '../network/actors.js';
import { isPassing } from '../network/documents.js';
import { type Account, type Actor, findAccount } from '../stored/accounts.js';
import { isSameOrigin } from '../vocabulary.js';
import { MAX_LOOK_UPS, refuseIfSpent, spend, tooMany } from './limits.js';
import { isSignedBy, type Signature } from './signature.js';

export type Sender = Actor & { isFetched?: boolean };

/** Activities of one account that arrive together share one fetch. */
const lookUpsOf = perWorker(() => new Map<string, Promise<Actor>>());

export function isStranger(context: Context, actor: string): boolean {
  return !lookUpsOf(context).has(actor) && !findAccount(context.db, actor);
}

function lookUp(context: Context, actor: string, keyId: string): Promise<Actor> {
  const lookUps = lookUpsOf(context);
  if (!lookUps.has(actor) && lookUps.size >= MAX_LOOK_UPS) throw tooMany('new accounts at once');
  const account = lookUps.get(actor) ?? fetchAccount(context, actor, keyId).finally(() => lookUps.delete(actor));
  lookUps.set(actor, account);
  return account;
}

/** Some servers give the actor's address as the key's. */
function isSigner(account: Account, signature: Signature): boolean {
  return [account.keyId, account.id].includes(signature.keyId) && isSignedBy(signature, account.publicKey);
}

/** The account of `actor`, if the signature is its own. A stored key that fails is fetched again: it may be new. */
export async function verifySender(
  context: Context,
  client: string,
  actor: string,
  signature: Signature,
): Promise<Sender> {
  if (!isSameOrigin(signature.keyId, actor)) throw new HttpError(403, 'The activity is not signed by its actor.');
  const stored = findAccount(context.db, actor);
  if (stored && isSigner(stored, signature)) return stored;

  const who = `${client} ${new URL(actor).host}`;
  refuseIfSpent(context, 'failures', who);
  const found = await lookUp(context, actor, signature.keyId).catch((error) => {
    if (error instanceof UserError) return error;
    throw error;
  });
  if (!(found instanceof UserError) && isSigner(found, signature)) return { ...found, isFetched: true };
  spend(context, 'failures', who);
  // The cause is only logged: it would show a stranger what this server can reach.
  const cause = found instanceof UserError ? found : undefined;
  // Few servers try again after a 401.
  if (isPassing(cause)) throw new HttpError(503, "The actor's key could not be fetched just now.", { cause });
  throw new HttpError(401, "The signature does not match the actor's key, or that key could not be fetched.", {
    cause,
  });
}
