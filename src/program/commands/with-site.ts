import { existsSync } from 'node:fs';
import { type Config, parseConfig } from '../../base/config/config.js';
import type { Context } from '../../base/context.js';
import { UserError } from '../../base/errors.js';
import { commandLog } from '../../base/log.js';
import { openSite } from '../open-site.js';

/** Keeps a command that is run in the wrong folder from making an empty site, which a backup would then save. */
export function requireSite({ DATABASE_PATH }: Config): void {
  if (existsSync(DATABASE_PATH)) return;
  throw new UserError(`There is no site at ${DATABASE_PATH}. Run this in the server's folder, or set DATA_DIR.`);
}

/** Where no setting names the database, its absence is more likely a slip than the wish for a new site. */
export function isSiteMislaid({ DATABASE_PATH }: Config): boolean {
  return DATABASE_PATH === parseConfig({}).DATABASE_PATH && !existsSync(DATABASE_PATH);
}

/** Opens the site for a command, beside a running server or without one. */
export async function withSite<T>(config: Config, work: (context: Context) => Promise<T>): Promise<T> {
  const context = await openSite(config, commandLog(config));
  try {
    return await work(context);
  } finally {
    context.db.close();
  }
}
