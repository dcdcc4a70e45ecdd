import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Config } from '../../../base/config/config.js';
import { markAsCopy } from '../../../base/db/copy-mark.js';
import { timestamp } from '../../../base/db/disk.js';
import { lockOutOthers } from '../../../base/db/exclusive.js';
import { prepareDataFolder } from '../../../base/db/migrate/permissions.js';
import { migrationStatus } from '../../../base/db/migrate/status.js';
import { connect, tableExists } from '../../../base/db/open.js';
import { messageOf, UserError } from '../../../base/errors.js';
import { ENTRIES } from '../archive/layout.js';
import { standingOf } from '../careful/standing.js';
import { cautionsFor } from '../careful/words.js';
import { withStagingFolder } from '../scratch.js';
import { inspect } from '../site/fingerprint.js';
import { verifyCopy } from '../site/verify.js';
import { swapSite } from './swap.js';

export interface Restored {
  kind: 'backup' | 'snapshot';
  /** The folder that holds what was replaced, if anything was. */
  kept?: string;
  /** Migrations that the next start will apply. */
  pending: string[];
  /** Files that the restored database names but the media folder lacks. */
  missing: string[];
  /** What the site will not send until its owner says so, in lines to show them. */
  cautions: string[];
}

/** What was laid out in a folder, as in an archive. */
export interface Staged {
  kind: Restored['kind'];
  /** Media that were left out, because the site has these very files. */
  inPlace?: Set<string>;
}

/** Replaces the site with what `stage` lays out in an empty folder, once that has passed every check. */
export async function replaceSite(
  config: Config,
  source: string,
  stage: (folder: string) => Promise<Staged>,
): Promise<Restored> {
  prepareDataFolder(config);
  const kept = join(config.backupsDir, `replaced-${timestamp()}`);
  let outcome = 'Nothing was changed.';
  try {
    return await withStagingFolder(config.DATA_DIR, async (staged) => {
      const { kind, inPlace } = await stage(staged);
      const copy = join(staged, ENTRIES.database);
      const named = verifyCopy(copy);
      const pending = await checkVersion(config, copy);
      outdateCaches(copy);
      // Earlier versions did not mark their backups, and a copy by hand has no mark.
      markAsCopy(copy);
      const cautions = cautionsFor(config, inspect(copy, (db) => standingOf(db, config)).after);

      const lock = lockOutOthers(config.DATABASE_PATH);
      outcome = `Mend that and run it again. What it had replaced so far is in ${kept}.`;
      const stays = (name: string): boolean => kind === 'snapshot' || inPlace?.has(name) === true;
      await swapSite(config, staged, kept, stays).finally(() => lock?.close());
      const missing = named.filter((name) => !existsSync(join(config.mediaDir, name)));
      return { kind, kept: existsSync(kept) ? kept : undefined, pending, missing, cautions };
    });
  } catch (cause) {
    if (cause instanceof UserError) throw cause;
    throw new UserError(`Cannot restore ${source}: ${messageOf(cause)}. ${outcome}`, { cause });
  }
}

/** Throws if this program would refuse to start on the copy. Resolves to the migrations that it lacks. */
async function checkVersion(config: Config, copy: string): Promise<string[]> {
  const { problems, pending } = await migrationStatus({ ...config, DATABASE_PATH: copy });
  if (problems.length > 0) throw new Error(problems.join('\n').replace(copy, 'in it').replace(/\.$/, ''));
  return pending;
}

/** Readers hold ETags and dates from after the backup. Counting on from its generation would hand those out again. */
function outdateCaches(path: string): void {
  const connection = connect(path);
  try {
    if (!tableExists(connection, 'site_state')) return;
    connection.exec(`UPDATE site_state
      SET generation = max(generation + 1, unixepoch() * 1000), changed_at = max(unixepoch(), dated_at + 1)`);
  } finally {
    connection.close();
  }
}
