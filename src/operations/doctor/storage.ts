import { existsSync, statfsSync } from 'node:fs';
import type { Config } from '../../base/config/config.js';
import { lostDatabaseWarning } from '../../base/db/lost-database.js';
import { permissionProblems } from '../../base/db/migrate/permissions.js';
import { type MigrationStatus, migrationStatus } from '../../base/db/migrate/status.js';
import { MAX_FILE_BYTES } from '../../core/media/limits.js';
import { type Finding, failure, ok, warning } from './finding.js';

function checkFolder({ DATA_DIR }: Config): Finding {
  if (!existsSync(DATA_DIR)) return ok('data', `${DATA_DIR} does not exist yet. The first start will create it.`);
  const { bavail, bsize } = statfsSync(DATA_DIR);
  return judgeSpace(DATA_DIR, bavail * bsize);
}

export function judgeSpace(folder: string, freeBytes: number): Finding {
  const megabytes = Math.floor(freeBytes / 2 ** 20);
  const free = `${megabytes.toLocaleString('en')} MB free`;
  if (freeBytes >= MAX_FILE_BYTES) return ok('data', `${folder} is writable, with ${free}.`);
  const fix = 'Make room, or set DATA_DIR to a folder on a larger disk and move the data there.';
  return (megabytes === 0 ? failure : warning)('data', `The disk of ${folder} has only ${free}.`, fix);
}

function describe({ state, database, problems, applied, pending }: MigrationStatus): Finding[] {
  if (state === 'refused') return problems.map((problem) => failure('database', problem));
  if (state === 'current') return [ok('database', `${database} is up to date, with ${applied.length} migrations.`)];
  if (state === 'fresh') return [ok('database', `${database} is not set up yet. The first start will do that.`)];
  const fix = 'Start or restart the server, or run "starpunk migrate up".';
  const trouble = state === 'pending' ? `lacks ${pending.join(', ')}` : 'is from an early version';
  return [warning('database', `${database} ${trouble}.`, fix)];
}

/** The data folder and the migrations. Creates and changes nothing. */
export async function checkStorage(config: Config): Promise<Finding[]> {
  const problems = permissionProblems(config);
  if (problems.length > 0) return problems.map((problem) => failure('data', problem));
  const status = await migrationStatus(config);
  const loss = status.state === 'fresh' && lostDatabaseWarning(config);
  return [checkFolder(config), ...(loss ? [warning('database', loss)] : describe(status))];
}
