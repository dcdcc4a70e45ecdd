import type { Context } from '../../base/context.js';
import { tableExists } from '../../base/db/open.js';
import { UserError } from '../../base/errors.js';

export function requireSiteTables({ db }: Context): void {
  if (tableExists(db.connection, 'notes')) return;
  throw new UserError(
    "The database has no table of notes. MIGRATION_SCRIPTS_DIR replaces StarPunk's migrations, so it has to hold them.",
  );
}
