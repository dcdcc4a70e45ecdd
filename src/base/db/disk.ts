import { closeSync, copyFileSync, fsyncSync, openSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { codeOf } from '../errors.js';
import { markAsCopy } from './copy-mark.js';
import { connect } from './open.js';

/** Copies hold sessions and private notes. */
export const PRIVATE_FILE = { mode: 0o600 };

/** A moment, for file names that sort by time. */
export function timestamp(time = Date.now()): string {
  return new Date(time).toISOString().replace(/[-:.]/g, '');
}

/** Whether a file or folder belongs among the media. This rules out `..`, and dot-entries such as unfinished uploads. */
export function isMediaName(name: string): boolean {
  // A volume that is mounted as the media folder has a lost+found, which only root may read.
  return /^[^.\\\0][^\\\0]*$/.test(name) && name !== 'lost+found';
}

/** Makes a file's contents, or a folder's list of names, survive power loss. */
export function flush(path: string): void {
  // Windows flushes neither a folder nor a file that is open for reading.
  if (process.platform === 'win32') return;
  const descriptor = openSync(path, 'r');
  try {
    fsyncSync(descriptor);
  } catch (error) {
    // Some network file systems cannot flush a folder.
    if (!['EINVAL', 'ENOTSUP'].includes(codeOf(error))) throw error;
  } finally {
    closeSync(descriptor);
  }
}

/** After a crash, `to` is either what it was or the whole of `from`. */
export function putInPlace(from: string, to: string): void {
  flush(from);
  renameSync(from, to);
  flush(dirname(to));
}

/** The database, the media and the backups can each be on a file system of their own. */
export function moveFile(from: string, to: string): void {
  try {
    putInPlace(from, to);
  } catch (error) {
    if (codeOf(error) !== 'EXDEV') throw error;
    const partial = join(dirname(to), `.${basename(to)}.partial`);
    copyFileSync(from, partial);
    putInPlace(partial, to);
    rmSync(from);
  }
}

/** Writes one committed state of a database, its WAL included, as a single file. Writers are not held up. */
export function copyDatabase(from: string, to: string): void {
  writeFileSync(to, '', PRIVATE_FILE);
  const connection = connect(from, { fileMustExist: true });
  try {
    connection.prepare('VACUUM INTO ?').run(to);
  } finally {
    connection.close();
  }
  markAsCopy(to);
}
