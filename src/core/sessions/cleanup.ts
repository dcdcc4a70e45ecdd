import type { Context } from '../../base/context.js';
import { repeat, type Stop } from '../../base/jobs/repeat.js';

const CLEANUP_INTERVAL_MS = 60 * 60_000;

/** `auth_state` is older than the rule that times are milliseconds. A time that cannot be read counts as past. */
const EXPIRED = [
  'sessions WHERE expires_at <= :now',
  'sign_in_links WHERE expires_at <= :now',
  'auth_state WHERE coalesce(unixepoch(expires_at), 0) * 1000 <= :now',
  'passkey_challenges WHERE expires_at <= :now',
  'held_requests WHERE expires_at <= :now',
];

/** Every worker looks, and the first to get the lock does the deleting. With nothing expired, nothing is written. */
async function removeExpired({ db, log }: Context): Promise<void> {
  const time = { now: Date.now() };
  if (!db.get(`${EXPIRED.map((rows) => `SELECT 1 FROM ${rows}`).join(' UNION ALL ')} LIMIT 1`, time)) return;
  const [sessions, links, states] = await db.write(() =>
    EXPIRED.map((rows) => db.run(`DELETE FROM ${rows}`, time).changes),
  );
  if (sessions || links || states) {
    log.info({ event: 'session_cleanup', sessions, links, states }, 'Removed expired sessions and sign-ins');
  }
}

export function startSessionCleanup(context: Context, intervalMs = CLEANUP_INTERVAL_MS): Stop {
  return repeat(context.log, 'session cleanup', intervalMs, () => removeExpired(context));
}
