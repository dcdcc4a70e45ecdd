import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Config } from '../../../base/config/config.js';
import { type Context, openContext } from '../../../base/context.js';
import { migrationStatus } from '../../../base/db/migrate/status.js';
import { UserError } from '../../../base/errors.js';
import { commandLog } from '../../../base/log.js';

/** The site for a dry run: as it is, or a passing empty one where there is none yet. Neither is migrated or changed. */
export async function withDrySite<T>(config: Config, work: (context: Context) => Promise<T>): Promise<T> {
  const { state } = existsSync(config.DATABASE_PATH) ? await migrationStatus(config) : { state: 'fresh' };
  if (state !== 'fresh' && state !== 'current') {
    throw new UserError(
      'The database is not up to date, and a dry run changes nothing. See "starpunk migrate status".',
    );
  }
  const folder = state === 'fresh' ? mkdtempSync(join(tmpdir(), 'starpunk-')) : undefined;
  const elsewhere = folder && {
    DATA_DIR: folder,
    DATABASE_PATH: join(folder, 'starpunk.db'),
    mediaDir: join(folder, 'media'),
    backupsDir: join(folder, 'backups'),
  };
  let context: Context | undefined;
  try {
    context = await openContext({ ...config, ...elsewhere }, commandLog(config));
    context.db.connection.exec('PRAGMA query_only = ON');
    return await work(context);
  } finally {
    context?.db.close();
    if (folder) rmSync(folder, { recursive: true, force: true });
  }
}
