import { existsSync } from 'node:fs';
import type { Config, Settings } from '../../base/config/config.js';
import { Db } from '../../base/db/db.js';
import { explainFailure } from '../../base/db/migrate/failure.js';
import { openToInspect } from '../../base/db/migrate/status.js';
import { type Connection, tableExists } from '../../base/db/open.js';
import { messageOf } from '../../base/errors.js';
import { Stopwatch } from '../../base/stopwatch.js';
import { settingsOf } from '../../core/settings/admin-settings.js';
import type { Provider } from '../../protocols/indieauth/provider.js';
import { type Found, readProvider } from '../../protocols/indieauth/provider-store.js';
import { inspectSettings } from '../backups/store/inspection.js';
import { type Finding, failure } from './finding.js';

export interface Inspection {
  damage?: Finding;
  /** The endpoints that a running server may be using. */
  cached?: Found<Provider>;
}

/** Those from the admin are left out if the database cannot be read. Other checks say why. */
export function readSettings(config: Config): Settings {
  try {
    return inspectSettings(config, settingsOf);
  } catch {
    return settingsOf({ config, db: undefined });
  }
}

/** Reads the whole database, which is why the command does it and the admin page, inside a worker, does not. */
export function inspectDatabase(config: Settings): Inspection {
  const path = config.DATABASE_PATH;
  if (!existsSync(path)) return {};
  let connection: Connection | undefined;
  try {
    connection = openToInspect(path);
    const verdict = String(connection.pragma('quick_check(1)', { simple: true })).replace(/\s+/g, ' ');
    if (verdict !== 'ok') {
      const fix = 'Put a backup back with "starpunk restore FILE".';
      return { damage: failure('database', `The database ${path} is damaged: ${verdict}`, fix) };
    }
    const db = new Db(connection, new Stopwatch());
    const isMigrated = tableExists(connection, 'indieauth_providers');
    return { cached: isMigrated ? readProvider({ config, db }, 'owner') : undefined };
  } catch (error) {
    return { damage: failure('database', messageOf(explainFailure(error, path))) };
  } finally {
    connection?.close();
  }
}
