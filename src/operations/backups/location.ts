import { access, constants, realpath } from 'node:fs/promises';
import { dirname, sep } from 'node:path';
import type { Config } from '../../base/config/config.js';
import { codeOf } from '../../base/errors.js';
import { statIfThere } from './folder/contents.js';

async function nearestExisting(path: string): Promise<string> {
  const isThere = await statIfThere(path).catch(() => undefined);
  return isThere || dirname(path) === path ? path : nearestExisting(dirname(path));
}

/** Whether one failing file system would take both the backups and the database or the media. */
export async function sharesDisk({ BACKUP_DIR, DATABASE_PATH, mediaDir }: Config): Promise<boolean> {
  const deviceOf = async (path: string): Promise<unknown> => (await statIfThere(await nearestExisting(path)))?.dev;
  const [backups, ...site] = await Promise.all([BACKUP_DIR, DATABASE_PATH, mediaDir].map(deviceOf));
  return site.includes(backups);
}

async function resolved(path: string): Promise<string> {
  const existing = await nearestExisting(path);
  return (await realpath(existing)) + path.slice(existing.length) + sep;
}

/** Why no backup can be made in `BACKUP_DIR`, with its fix. */
export async function folderProblem({ BACKUP_DIR: folder, mediaDir, backupsDir }: Config): Promise<string | undefined> {
  if ((await resolved(folder)).startsWith(await resolved(mediaDir))) {
    return `${folder} is among the site's media, which are public. Set BACKUP_DIR to another folder.`;
  }
  const existing = await nearestExisting(folder);
  if (!(await statIfThere(existing))?.isDirectory()) return `${existing} is not a folder. Correct BACKUP_DIR.`;
  // Only the last part of the path is made: where more is missing, a disk is probably not mounted.
  if (![existing, backupsDir].includes(dirname(folder)) && existing !== folder) {
    return `The folder ${dirname(folder)} does not exist. Mount its disk or create it, or correct BACKUP_DIR.`;
  }
  const code = await access(existing, constants.R_OK | constants.W_OK | constants.X_OK).catch(codeOf);
  if (code === 'EROFS')
    return `${existing} is read-only. Mount it for writing; with systemd, add it to ReadWritePaths.`;
  if (code)
    return `${existing} is not writable for uid ${process.getuid?.()}. Give it to that user, or correct BACKUP_DIR.`;
  return undefined;
}
