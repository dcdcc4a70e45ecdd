import type { Context } from '../../../base/context.js';
import { InvalidInput, UserError } from '../../../base/errors.js';
import { sharedCacheDelayMs } from '../../../base/http/headers.js';
import { fediverseHandle } from '../../../core/settings/fediverse.js';
import { actorUrl, ROUTES } from '../addresses.js';
import { lookUpActor, readAccount } from '../network/actors.js';
import type { Account } from '../stored/accounts.js';
import { readIdentity, updateIdentity } from '../stored/identity.js';
import { idsOf } from '../vocabulary.js';
import { announceActor } from './actor.js';
import { toFollowers } from './blocking.js';
import { newActivity, send } from './deliveries.js';

const MAX_ALIASES = 10;

async function lookUpOther(context: Context, written: string): Promise<Account & { aliases: string[] }> {
  try {
    const actor = await lookUpActor(context, written.trim());
    const account = readAccount(actor);
    if (account.id === actorUrl(context.urls)) throw new UserError('That is this site.');
    return { ...account, aliases: idsOf(actor.alsoKnownAs) };
  } catch (error) {
    throw error instanceof UserError ? new InvalidInput('account', error.message) : error;
  }
}

function changeAliases(context: Context, change: (aliases: string[]) => string[]): Promise<void> {
  return context.db.write(() => {
    const aliases = [...new Set(change(readIdentity(context.db).aliases))];
    if (aliases.length > MAX_ALIASES) throw new InvalidInput('account', `Keep at most ${MAX_ALIASES} old accounts.`);
    updateIdentity(context.db, { aliases });
    announceActor(context);
  });
}

/** Lets an old account move its followers here. Its own server starts the move. */
export async function addAlias(context: Context, written: string): Promise<Account> {
  const account = await lookUpOther(context, written);
  await changeAliases(context, (aliases) => [...aliases, account.id]);
  return account;
}

export function removeAlias(context: Context, id: string): Promise<void> {
  return changeAliases(context, (aliases) => aliases.filter((alias) => alias !== id));
}

/** Asks every follower's server to follow another account instead. That account must name this one first. */
export async function moveOut(context: Context, written: string): Promise<Account> {
  const { config, db, urls } = context;
  const target = await lookUpOther(context, written);
  const actor = actorUrl(urls);
  if (!target.aliases.includes(actor)) {
    const advice = `Add ${fediverseHandle(context)} as an alias there, and try again.`;
    throw new InvalidInput('account', `${target.handle} does not name this site as its old account. ${advice}`);
  }
  await db.write(() => {
    updateIdentity(db, { movedTo: target.id });
    announceActor(context);
    const move = newActivity(context, 'Move', {
      to: [urls.absolute(ROUTES.followers)],
      object: actor,
      target: target.id,
    });
    // Some servers fetch the actor to confirm the move, and must not get a proxy's older copy.
    send(context, 'actor', move, toFollowers(context), sharedCacheDelayMs(config));
  });
  return target;
}

/** The site takes followers again. Those who have moved do not come back. */
export function cancelMove(context: Context): Promise<void> {
  return context.db.write(() => {
    updateIdentity(context.db, { movedTo: null });
    announceActor(context);
  });
}
