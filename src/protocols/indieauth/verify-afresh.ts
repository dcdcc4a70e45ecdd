import type { Context } from '../../base/context.js';
import { type Attempt, deleteAttempt, storeAttempt } from './attempt-store.js';
import { failAttempt, forgetAttempt } from './attempts.js';
import { writeIfPossible } from './caching.js';
import { currentProvider } from './current-provider.js';
import { fetchGrant } from './grant.js';
import { type Question, takeTurn } from './one-asker.js';
import { ProviderError } from './provider.js';
import { isCurrent, type Site } from './settings.js';
import { TokenError } from './token-error.js';
import { deleteGrant, type Grant, storeGrant } from './token-store.js';

async function recordSuccess(context: Context, site: Site, attempt: Attempt, grant: Grant): Promise<void> {
  const { db } = context;
  await writeIfPossible(context, () => {
    if (isCurrent(context, site)) storeGrant(db, attempt.hash, { ...grant, verifiedAt: Date.now() });
    deleteAttempt(db, attempt.id);
  });
  forgetAttempt(context, attempt);
}

async function recordFailure(context: Context, attempt: Attempt, error: TokenError): Promise<void> {
  const { db, log } = context;
  log[error.statusCode === 401 ? 'debug' : 'warn']({ reason: error.message }, 'A token was not accepted');
  const failed = failAttempt(context, attempt, error);
  await writeIfPossible(context, () => {
    storeAttempt(db, failed);
    if (error.statusCode !== 503) deleteGrant(db, attempt.hash);
  });
}

/** Verifies a token that is not in the cache, and tells the other workers the outcome. */
export async function verifyAfresh(context: Context, site: Site, token: string, question: Question): Promise<Grant> {
  const turn = await takeTurn(context, question);
  if ('grant' in turn) return turn.grant;
  try {
    const grant = await fetchGrant(site, await currentProvider(context, site), token);
    await recordSuccess(context, site, turn.attempt, grant);
    return grant;
  } catch (cause) {
    const error = cause instanceof ProviderError ? new TokenError(503, cause.message) : cause;
    if (error instanceof TokenError) await recordFailure(context, turn.attempt, error);
    throw error;
  }
}
