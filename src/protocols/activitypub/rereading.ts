import type { Context } from '../../base/context.js';
import { UserError } from '../../base/errors.js';
import { fetchOutbound, type OutboundResponse } from '../../base/http/outbound/fetch.js';
import type { Outcome } from '../../base/jobs/job.js';
import { counted } from '../../base/quantities.js';
import { forgetAccount } from './incoming/changes.js';
import { fetchAccount } from './network/actors.js';
import { NoDocument } from './network/documents.js';
import {
  type Actor,
  findAccount,
  isBlocked,
  isOnGoToSocial,
  markRead,
  type StaleAccount,
  staleAccounts,
  storeAccount,
} from './stored/accounts.js';

const ACCOUNTS_PER_RUN = 16;
const PAUSE_MS = 60_000;

/** Undefined if there is no answer. */
function get(
  context: Context,
  url: string,
  accept: string,
  signal: AbortSignal,
): Promise<OutboundResponse | undefined> {
  const options = { audience: 'peer', headers: { accept }, truncate: true, signal } as const;
  return fetchOutbound(context, url, options).catch(() => undefined);
}

/** A proxy with no server behind it says 404 too, so the server has to show that it is up. */
async function isServerUp(context: Context, id: string, signal: AbortSignal): Promise<boolean> {
  const answer = await get(context, new URL('/.well-known/nodeinfo', id).href, 'application/json', signal);
  return answer?.status === 200 && answer.mediaType.endsWith('json');
}

/** GoToSocial goes on serving a deleted account, emptied. Only its page goes. */
async function fetchLiving(context: Context, { id, keyId }: StaleAccount, signal: AbortSignal): Promise<Actor> {
  const actor = await fetchAccount(context, id, keyId, signal);
  const page = isOnGoToSocial(actor) && !actor.faceUrl && actor.page;
  if (page && (await get(context, page, 'text/html', signal))?.status === 404)
    throw new NoDocument(`${page} is gone.`, 404);
  return actor;
}

/** A 404 may also mean that an account is suspended for a while, so it counts the second time. */
async function readAgain(context: Context, account: StaleAccount, signal: AbortSignal): Promise<void> {
  const { db } = context;
  const { id, wasMissing } = account;
  try {
    const actor = await fetchLiving(context, account, signal);
    await db.write(() => findAccount(db, id) && storeAccount(db, actor));
  } catch (error) {
    if (!(error instanceof UserError) || signal.aborted) throw error;
    const status = error instanceof NoDocument ? error.status : undefined;
    const isMissing = status === 404 && (await isServerUp(context, id, signal));
    const isGone = status === 410 || (isMissing && wasMissing);
    await db.write(() => (isGone ? forgetAccount(db, id) : markRead(db, id, isMissing)));
  }
}

/** A server tells only an account's followers when it is renamed or deleted, so the stored ones are read again. */
export async function readAccounts(context: Context, _payload: object, signal: AbortSignal): Promise<Outcome> {
  const { db } = context;
  const stale = staleAccounts(db, ACCOUNTS_PER_RUN);
  await Promise.all(
    stale.map((account) =>
      isBlocked(db, account.id) ? db.write(() => markRead(db, account.id, false)) : readAgain(context, account, signal),
    ),
  );
  const againAt = staleAccounts(db, 1).length > 0 ? Date.now() + PAUSE_MS : undefined;
  return { state: 'done', result: `Looked at ${counted(stale.length, 'account')}.`, againAt };
}
