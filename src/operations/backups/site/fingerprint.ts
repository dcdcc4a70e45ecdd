import { createHash } from 'node:crypto';
import { readAudit } from '../../../base/db/migrate/audit.js';
import { openToInspect } from '../../../base/db/migrate/status.js';
import type { Connection } from '../../../base/db/open.js';

/**
 * Tables and columns that change by themselves, or follow from others. They are backed up like the rest, but are no
 * reason for a backup. Whatever is not listed counts, so a new table is safe from its first day.
 */
export const NO_NEWS = new Set([
  // Signing in, and tokens
  'auth_state',
  'sign_in_links',
  'sessions',
  'indieauth_providers',
  'verified_tokens',
  'token_attempts',
  'micropub_refusals',
  'passkey_challenges',
  'passkeys.counter',
  'passkeys.used_at',
  'held_requests',
  'comment_key',
  'comments_sent',
  'account_authorizations',
  // Work under way, and caches
  'jobs',
  'imports',
  'site_state',
  'site_home',
  'outdated_routes',
  'rederiving',
  'site_icon',
  'cards.checked_at',
  'cards.problem',
  'cards.thumbnail',
  // Talking to other servers. Bluesky's tokens are renewed every few hours.
  'fediverse_accounts',
  'fediverse_received',
  'fediverse_failures',
  'fediverse_identity.may_lack_followers',
  'copies.read_at',
  'copies.responses',
  'accounts.secrets',
  'accounts.limits',
  'accounts.trouble',
  // They tell of what other tables hold, and of failures: a failed backup is no reason for another.
  'activity',
  'withdrawn_activity',
  'notification_streams',
  'notification_results',
  'push_devices.session_id',
  // Derived from the notes' properties
  'notes.html',
  'notes.text',
  'note_tags',
]);

const COLUMNS = `SELECT list.name AS tableName, info.name FROM pragma_table_list AS list, pragma_table_info(list.name) AS info
  WHERE list.schema = 'main' AND list.type = 'table' AND list.name NOT GLOB 'sqlite_*' ORDER BY list.name, info.cid`;

const quoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/** Reads the whole database, so it is not for a worker. */
export function fingerprintOf(connection: Connection): string {
  const tables = new Map<string, string[]>();
  for (const { tableName, name } of connection.prepare<[], { tableName: string; name: string }>(COLUMNS).all()) {
    if (NO_NEWS.has(tableName) || NO_NEWS.has(`${tableName}.${name}`)) continue;
    tables.set(tableName, [...(tables.get(tableName) ?? []), quoted(name)]);
  }
  const hash = createHash('sha256');
  for (const [table, columns] of tables) {
    hash.update(table);
    const rows = connection.prepare(`SELECT ${columns} FROM ${quoted(table)} NOT INDEXED`).raw();
    for (const row of rows.iterate()) hash.update(JSON.stringify(row));
  }
  return hash.digest('hex');
}

/** A site is known by the moment at which its database was made, which every restore and upgrade keeps. */
export function siteOf(connection: Connection): string {
  return new Date(readAudit(connection)[0]?.at ?? 0).toISOString();
}

/** Runs `work` on one committed state of a database, and changes nothing. */
export function inspect<T>(path: string, work: (connection: Connection) => T): T {
  const connection = openToInspect(path);
  try {
    return connection.transaction(work)(connection);
  } finally {
    connection.close();
  }
}
