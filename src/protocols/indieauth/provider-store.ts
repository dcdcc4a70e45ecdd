import type { Settings } from '../../base/config/config.js';
import type { Db } from '../../base/db/db.js';
import type { Endpoints, Provider } from './provider.js';
import { settingsDigest } from './settings.js';

/** How long endpoints are used without looking again. */
export const ENDPOINTS_FRESH_MS = 60 * 60 * 1000;

interface Roles {
  /** Found for ADMIN_ME. */
  owner: Provider;
  /** Found at INDIEAUTH_METADATA_URL. */
  advertised: Endpoints;
}

export interface Found<T> {
  provider: T;
  foundAt: number;
}

type Store = { config: Settings; db: Db };

export function readProvider<Role extends keyof Roles>(
  { config, db }: Store,
  role: Role,
): Found<Roles[Role]> | undefined {
  const row = db.get<Found<string>>(
    'SELECT provider, found_at AS foundAt FROM indieauth_providers WHERE role = ? AND settings = ?',
    role,
    settingsDigest(config),
  );
  return row && { ...row, provider: JSON.parse(row.provider) };
}

export function storeProvider<Role extends keyof Roles>(
  { config, db }: Store,
  role: Role,
  { provider, foundAt }: Found<Roles[Role]>,
): void {
  db.run(
    'INSERT OR REPLACE INTO indieauth_providers (role, settings, provider, found_at) VALUES (?, ?, ?, ?)',
    role,
    settingsDigest(config),
    JSON.stringify(provider),
    foundAt,
  );
}

export function deleteProvider(db: Db, role: keyof Roles): void {
  db.run('DELETE FROM indieauth_providers WHERE role = ?', role);
}
