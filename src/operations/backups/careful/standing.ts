import { statSync } from 'node:fs';
import type { Config } from '../../../base/config/config.js';
import { isMarkedAsCopy } from '../../../base/db/copy-mark.js';
import { readAudit } from '../../../base/db/migrate/audit.js';
import { type Connection, tableExists } from '../../../base/db/open.js';

/** Where a site belongs. `address` and `file` are empty where an earlier version did not record them. */
export interface Home {
  address: string;
  file: string;
  isPaused: boolean;
}

export interface Standing {
  /** It is a backup that has not been served yet. */
  isRestored: boolean;
  /** It is that, or in some other way not the file that was served last. */
  isCopy: boolean;
  /** What is recorded, and what holds once the database is served with these settings. */
  before: Home;
  after: Home;
}

/** 1.1.0 kept its address among the things that its feeds depend on. */
function lastServedAt(connection: Connection): string {
  if (!tableExists(connection, 'site_state')) return '';
  const row = connection.prepare<[], { served_as?: string }>('SELECT * FROM site_state').get();
  return row?.served_as?.split(' ')[1] ?? '';
}

export function readHome(connection: Connection): Home {
  const sql = 'SELECT address, file, is_paused AS isPaused FROM site_home';
  const row = tableExists(connection, 'site_home') ? connection.prepare<[], Home>(sql).get() : undefined;
  return row
    ? { ...row, isPaused: Boolean(row.isPaused) }
    : { address: lastServedAt(connection), file: '', isPaused: false };
}

/** Tells a file from its copies, which may get its path and even its inode. */
export function identityOf(path: string): string {
  const { ino, birthtimeNs } = statSync(path, { bigint: true });
  return `${ino} ${birthtimeNs}`;
}

/** With no record of the file, only one that is as old as its site is surely no copy. */
function isSameFile(connection: Connection, { file }: Home): boolean {
  if (file) return file === identityOf(connection.name);
  const { birthtimeMs } = statSync(connection.name);
  return birthtimeMs > 0 && birthtimeMs <= (readAudit(connection)[0]?.at ?? 0);
}

function hasHadJobs(connection: Connection): boolean {
  return tableExists(connection, 'jobs') && connection.prepare('SELECT 1 FROM jobs').get() !== undefined;
}

/**
 * A copy at another address is paused. The same file at another address has been given a new `BASE_URL` on purpose.
 * It reads a database of any version.
 */
export function standingOf(connection: Connection, { BASE_URL }: Config): Standing {
  const [before, isRestored] = [readHome(connection), isMarkedAsCopy(connection)];
  const isCopy = isRestored || before.isPaused || !isSameFile(connection, before);
  // 1.0.0 did not record its address. That matters if it ever had anything to send.
  const isElsewhere = before.address
    ? before.address !== BASE_URL
    : before.isPaused || (isRestored && hasHadJobs(connection));
  const isPaused = isCopy && isElsewhere;
  const after = { address: isPaused ? before.address : BASE_URL, file: identityOf(connection.name), isPaused };
  return { isRestored, isCopy, before, after };
}
