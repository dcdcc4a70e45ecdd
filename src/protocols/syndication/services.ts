import type { Context } from '../../base/context.js';
import type { Outcome } from '../../base/jobs/job.js';
import { BlueskyClient } from './bluesky/client.js';
import { blueskyService } from './bluesky/posts.js';
import { endSignedOut, reportSignedOut } from './failures.js';
import { MastodonClient } from './mastodon/client.js';
import { mastodonService } from './mastodon/posts.js';
import { type Account, findAccount, renewSecrets, setTrouble } from './service/accounts.js';
import { SignedOut } from './service/requests.js';
import type { Service } from './service/service.js';

function openService(context: Context, account: Account, signal: AbortSignal): Service {
  if (account.service === 'mastodon') return mastodonService(context, new MastodonClient(context, account, signal));
  const { db } = context;
  const client = new BlueskyClient(context, account, signal, (old, renewed) =>
    db.write(() => renewSecrets(db, account.uid, old, renewed)),
  );
  return blueskyService(context, client);
}

/** Runs a job for an account. If the service turns the account away, the job fails and the account says why. */
export async function withService(
  context: Context,
  uid: string,
  signal: AbortSignal,
  work: (service: Service, account: Account) => Promise<Outcome>,
): Promise<Outcome> {
  const { db } = context;
  const account = findAccount(db, uid);
  if (!account) return { state: 'skipped', result: 'The account is no longer connected.' };
  const service = openService(context, account, signal);
  try {
    const outcome = await work(service, account);
    if (account.trouble && outcome.state === 'done' && service.requests > 0) {
      await db.write(() => {
        setTrouble(db, uid, '');
        endSignedOut(db, uid);
      });
    }
    return outcome;
  } catch (error) {
    if (!(error instanceof SignedOut)) throw error;
    await db.write(() => {
      setTrouble(db, uid, error.message);
      reportSignedOut(db, account, error.message);
    });
    return { state: 'failed', result: error.message };
  }
}
