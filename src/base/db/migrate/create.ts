import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Config } from '../../config/config.js';
import { messageOf, UserError } from '../../errors.js';
import { readMigrations } from './files.js';
import { migrationStatus } from './status.js';

const TEMPLATES = {
  sql: `-- The change. The runner supplies the transaction.

-- migrate:down
-- What undoes it.
`,
  mjs: `// db is a better-sqlite3 connection inside the runner's transaction.
export function up(db, { tableExists, columnExists, indexExists }) {}

export function down(db, { tableExists, columnExists, indexExists }) {
  throw new Error('its down function has not been written');
}
`,
};

/** Writes the next migration file, and returns its path. */
export async function createMigration(config: Config, title: string, kind: keyof typeof TEMPLATES): Promise<string> {
  if (!/^[a-z\d][\w -]*$/i.test(title)) {
    throw new UserError(`"${title}" cannot name a migration. Use letters, digits and underscores, as in add_location.`);
  }
  const last = readMigrations(config.MIGRATION_SCRIPTS_DIR, { mayBeEmpty: true }).at(-1);
  if (last) await refuseUnlessCurrent(config);
  const number = (last?.number ?? 0) + 1;
  const name = `${String(number).padStart(3, '0')}_${title.trim().toLowerCase().replace(/[ -]+/g, '_')}.${kind}`;
  const path = join(config.MIGRATION_SCRIPTS_DIR, name);
  try {
    writeFileSync(path, TEMPLATES[kind], { flag: 'wx' });
  } catch (error) {
    throw new UserError(`Cannot write the new migration: ${messageOf(error)}`);
  }
  return path;
}

async function refuseUnlessCurrent(config: Config): Promise<void> {
  const { problems, pending } = await migrationStatus(config);
  if (problems.length > 0) throw new UserError(problems.join('\n'));
  if (pending.length > 0) {
    throw new UserError(`Still pending: ${pending.join(', ')}. Run "starpunk migrate up" before you add another.`);
  }
}
