import type { Config } from '../../../base/config/config.js';
import type { Context } from '../../../base/context.js';
import { Db } from '../../../base/db/db.js';
import { isDamage } from '../../../base/db/migrate/failure.js';
import { Stopwatch } from '../../../base/stopwatch.js';
import type { Access } from '../../../protocols/s3/address.js';
import { inspect } from '../site/fingerprint.js';
import { accessOf } from './destination.js';

/** Reads settings from outside the server, and changes nothing. */
export function inspectSettings<T>(config: Config, read: (site: Pick<Context, 'config' | 'db'>) => T): T {
  return inspect(config.DATABASE_PATH, (connection) => read({ config, db: new Db(connection, new Stopwatch()) }));
}

/** Nothing if the database is damaged, which may be the very reason for asking. */
export function storedAccessOf(config: Config): Access | undefined {
  try {
    return inspectSettings(config, accessOf);
  } catch (error) {
    if (!isDamage(error)) throw error;
    return undefined;
  }
}
