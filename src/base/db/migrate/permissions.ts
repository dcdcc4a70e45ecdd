import { accessSync, constants, existsSync, mkdirSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Config } from '../../config/config.js';
import { codeOf, messageOf, UserError } from '../../errors.js';
import { flush } from '../disk.js';

/** The folders hold sessions and private notes. */
export const PRIVATE_FOLDER = { recursive: true, mode: 0o700 };

/** A sentence, with its fix, for each folder or file that we could not write to or create. Changes nothing. */
export function permissionProblems(config: Config): string[] {
  const database = config.DATABASE_PATH;
  const folders = [config.DATA_DIR, dirname(database), config.mediaDir, config.backupsDir].map(nearestExisting);
  const problems = [
    ...[...new Set(folders)].map((path) => problemWith(path, 'folder')),
    ...[database, `${database}-wal`, `${database}-shm`].map((path) => problemWith(path, 'file')),
  ];
  return problems.filter((problem) => problem !== undefined);
}

/** A new folder is lost in a power cut, with all that was synced in it, unless the folder above is synced too. */
export function makeFolder(path: string): void {
  const existing = nearestExisting(path);
  mkdirSync(path, PRIVATE_FOLDER);
  for (let folder = path; folder !== existing; folder = dirname(folder)) flush(dirname(folder));
}

export function prepareDataFolder(config: Config): void {
  const problems = permissionProblems(config);
  if (problems.length > 0) throw new UserError(problems.join('\n'));
  for (const folder of [config.DATA_DIR, dirname(config.DATABASE_PATH)]) {
    try {
      makeFolder(folder);
    } catch (error) {
      throw new UserError(`Cannot create the folder ${folder}: ${messageOf(error)}. Check DATA_DIR.`);
    }
  }
}

function nearestExisting(path: string): string {
  return existsSync(path) || dirname(path) === path ? path : nearestExisting(dirname(path));
}

// It never opens the file: closing a descriptor would drop every lock that this process's SQLite holds on it.
function problemWith(path: string, kind: 'folder' | 'file'): string | undefined {
  const stats = existsSync(path) ? statSync(path, { throwIfNoEntry: false }) : undefined;
  if (!stats) return undefined;
  if (stats.isDirectory() !== (kind === 'folder')) return `${path} is not a ${kind}. Check DATA_DIR and DATABASE_PATH.`;
  try {
    accessSync(path, constants.R_OK | constants.W_OK | (kind === 'folder' ? constants.X_OK : 0));
    return undefined;
  } catch (error) {
    // Another worker's SQLite removes the WAL files when it closes.
    if (codeOf(error) === 'ENOENT') return undefined;
    const uid = process.getuid?.();
    const mode = (stats.mode & 0o777).toString(8).padStart(4, '0');
    let fix = `Give it to that user (chown), or set DATA_DIR to a folder that uid ${uid} can write to.`;
    if (stats.uid === uid) fix = 'Let its owner read and write it (chmod u+rwX).';
    if (codeOf(error) === 'EROFS') fix = 'Its file system is mounted read-only; mount it for writing.';
    return `The ${kind} ${path} is not writable: it has mode ${mode} and owner uid ${stats.uid}, and StarPunk runs as uid ${uid}. ${fix}`;
  }
}
