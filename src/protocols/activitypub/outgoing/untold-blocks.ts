import type { Context } from '../../../base/context.js';
import type { Outcome, Payloads } from '../../../base/jobs/job.js';
import { fetchAccount } from '../network/actors.js';
import { skipOrRetry } from '../network/documents.js';
import { findAccount, isBlocked } from '../stored/accounts.js';
import { sendBlock } from './blocking.js';

declare module '../../../base/jobs/job.js' {
  interface Payloads {
    /** Queued by the upgrade from 1.1.0, for someone whose server may still take them for a follower. */
    'tell-block': { account: string };
  }
}

export async function tellBlock(
  context: Context,
  { account }: Payloads['tell-block'],
  signal: AbortSignal,
): Promise<Outcome> {
  const { db } = context;
  if (!isBlocked(db, account)) return { state: 'skipped', result: 'The account is no longer blocked.' };
  try {
    const blocked = findAccount(db, account) ?? (await fetchAccount(context, account, undefined, signal));
    await db.write(() => sendBlock(context, blocked));
    return { state: 'done', result: 'Its server is being told.' };
  } catch (error) {
    return skipOrRetry(error);
  }
}
