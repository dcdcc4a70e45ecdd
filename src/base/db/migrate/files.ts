import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf, messageOf, UserError } from '../../errors.js';

export interface Migration {
  /** The file's name, such as `002_notes.sql`. */
  name: string;
  number: number;
  path: string;
  text: string;
  checksum: string;
}

const NAME = /^\d{1,14}_.+\.(sql|SQL|mjs)$/;
/** What someone meant as a migration. Passing over it would leave the schema incomplete unnoticed. */
const INTENDED = /^[^.].*\.sql$|^\d.*\.([cm]?[jt]s|sql\.txt)$/i;

export function isScript({ path }: Pick<Migration, 'path'>): boolean {
  return path.endsWith('.mjs');
}

export function numberOf(name: string): number {
  return Number.parseInt(name, 10);
}

/** The migrations in a folder, in the order in which they apply. */
export function readMigrations(folder: string, { mayBeEmpty = false } = {}): Migration[] {
  const migrations = listFolder(folder)
    .filter((name) => INTENDED.test(name))
    .sort((a, b) => numberOf(a) - numberOf(b))
    .map((name) => readMigration(folder, name));
  if (migrations.length === 0 && !mayBeEmpty) {
    throw new UserError(`The folder ${folder} holds no migrations. Check MIGRATION_SCRIPTS_DIR.`);
  }
  for (const [index, { name, number }] of migrations.entries()) {
    const before = migrations[index - 1];
    if (before?.number !== number) continue;
    throw new UserError(
      `The migrations ${before.name} and ${name} in ${folder} have the same number. Give the newer one the next free number.`,
    );
  }
  return migrations;
}

function listFolder(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    const trouble = codeOf(error) === 'ENOENT' ? 'is missing' : `cannot be read (${messageOf(error)})`;
    throw new UserError(`The migrations folder ${folder} ${trouble}. Check MIGRATION_SCRIPTS_DIR, or install again.`);
  }
}

function readMigration(folder: string, name: string): Migration {
  const path = join(folder, name);
  if (!NAME.test(name)) {
    throw new UserError(`${path} is not named like a migration. Name it as in 012_name.sql or 012_name.mjs.`);
  }
  // What git and editors change on their own is no edit.
  const text = readText(path).replace(/\r\n?/g, '\n').trimEnd();
  return { name, number: numberOf(name), path, text, checksum: createHash('sha256').update(text).digest('hex') };
}

function readText(path: string): string {
  try {
    const bytes = readFileSync(path);
    const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8';
    // Node loads a script as UTF-8, whatever its mark says.
    const text = new TextDecoder(isScript({ path }) ? 'utf-8' : encoding, { fatal: true }).decode(bytes);
    // SQLite would take a NUL for the end of the file.
    if (!text.includes('\0')) return text;
  } catch (error) {
    if (!(error instanceof TypeError)) throw new UserError(`Cannot read the migration ${path}: ${messageOf(error)}`);
  }
  throw new UserError(`The migration ${path} is not UTF-8 text. Save it as UTF-8.`);
}
