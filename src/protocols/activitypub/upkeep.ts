import type { Context } from '../../base/context.js';
import { repeat, type Stop } from '../../base/jobs/repeat.js';
import { enqueue } from '../../base/jobs/store.js';
import { HOUR_MS } from '../../base/quantities.js';
import { RULED_ADDRESSES } from '../../core/people/store.js';
import { federates, fediverseHandle } from '../../core/settings/fediverse.js';
import { askAboutOldMessages } from './incoming/old-messages.js';
import { announceActor, hasActorChanged } from './outgoing/actor.js';
import { hasRulesToTell, tellRules } from './outgoing/blocking.js';
import { withdrawPost } from './outgoing/withdraw.js';
import { staleAccounts } from './stored/accounts.js';
import { countFollowers } from './stored/followers.js';
import { acceptRenaming, createIdentity, isRenamed, readIdentity, renamingWarning } from './stored/identity.js';
import { strandedPosts } from './stored/posts.js';
import { REMEMBERED_MS } from './stored/received.js';

declare module '../../base/jobs/job.js' {
  interface Payloads {
    'read-accounts': object;
  }
}

const WATCH_INTERVAL_MS = 2000;
const CLEANUP_INTERVAL_MS = HOUR_MS;
/** So that a start asks no other server for anything. */
const READING_DELAY_MS = 600_000;

const EXPIRED = [
  'fediverse_received WHERE received_at < :before',
  // An account stays for what its person sent by any way, so that their name is kept up to date.
  `fediverse_accounts AS known WHERE seen_at < :before
     AND NOT EXISTS (SELECT 1 FROM fediverse_followers WHERE account = known.id)
     AND NOT EXISTS (SELECT 1 FROM sources WHERE address = known.id)
     AND NOT EXISTS (SELECT 1 FROM mentions WHERE account = known.id)
     AND id NOT IN (SELECT account FROM private_messages UNION ALL SELECT account FROM fediverse_quotes)
     AND NOT EXISTS (SELECT 1 FROM person_addresses CROSS JOIN mentions ON account = address
       WHERE person_id = (SELECT person_id FROM person_addresses WHERE address = known.id))`,
  // Nothing has been sent there for eight weeks.
  `fediverse_failures WHERE failed_at < :before - ${7 * REMEMBERED_MS}`,
];

/** Takes back what was deleted or hidden while the fediverse was off. Call it inside a write. */
export function withdrawStranded(context: Context): void {
  for (const post of strandedPosts(context.db)) withdrawPost(context, post);
}

async function cleanUp(context: Context): Promise<void> {
  const { db } = context;
  if (!federates(context)) return;
  if (strandedPosts(db).length > 0) await db.write(() => withdrawStranded(context));
  const time = { before: Date.now() - REMEMBERED_MS };
  const due = EXPIRED.filter((rows) => db.get(`SELECT 1 FROM ${rows} LIMIT 1`, time));
  if (due.length > 0) await db.write(() => due.map((rows) => db.run(`DELETE FROM ${rows}`, time)));
  const reading = { kind: 'read-accounts', key: '', peer: '', payload: {}, delayMs: READING_DELAY_MS } as const;
  if (staleAccounts(db, 1).length > 0) await db.write(() => enqueue(db, reading));
  await askAboutOldMessages(db, READING_DELAY_MS);
}

/** Settings and blocks change in the admin, in imports and in other processes, so they are watched, not hooked. */
function watcher(context: Context): () => Promise<void> {
  const { db } = context;
  const sql = `SELECT (SELECT group_concat(rule || domain) FROM mention_domains) AS domains,
    (SELECT group_concat(rule || account) FROM mention_accounts) AS rules,
    (SELECT group_concat(address) FROM (${RULED_ADDRESSES})) AS addresses`;
  let knownRules = '';
  const whileOn = (work: (context: Context) => void): Promise<unknown> =>
    db.write(() => federates(context) && work(context));
  return async () => {
    if (!federates(context)) return;
    if (isRenamed(context, readIdentity(db))) {
      // Followers hear nothing of a new address until the owner has confirmed it: it may be a slip, or a trial copy.
      if (countFollowers(db) === 0) await whileOn(acceptRenaming);
    } else if (hasActorChanged(context)) await whileOn(announceActor);
    const rules = JSON.stringify(db.get(sql));
    if (rules !== knownRules && hasRulesToTell(db)) await db.write(() => tellRules(context));
    knownRules = rules;
  };
}

/** Call it before the first request: it makes the site's key. */
export async function startFediverse(context: Context): Promise<Stop> {
  const { log } = context;
  await createIdentity(context, fediverseHandle(context));
  const warning = renamingWarning(context);
  if (warning) log.warn({ event: 'fediverse_renamed' }, warning);
  const stops = [
    repeat(log, 'fediverse', WATCH_INTERVAL_MS, watcher(context)),
    repeat(log, 'fediverse cleanup', CLEANUP_INTERVAL_MS, () => cleanUp(context)),
  ];
  return async () => {
    await Promise.all(stops.map((stop) => stop()));
  };
}
