import { readdir, readFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { timestamp } from '../../../base/db/disk.js';
import { codeOf } from '../../../base/errors.js';
import { ENTRIES } from '../archive/layout.js';

/**
 * A backup folder holds one folder for each backup, with the database, a list of media and a manifest, and the media
 * of all of them in `shared-media/`. A tool that copies it lists the backups before it gets to the media, which are
 * written first. Names that start with a dot are unfinished work.
 */
export const NAMES = { media: 'shared-media', mediaList: 'media.json', work: '.unfinished', lock: '.lock' };
export const FOLDER_FORMAT = 1;
const BACKUP_NAME = /^backup-(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)(\d{3})Z$/;

export interface Checksum {
  size: number;
  sha256: string;
}

export interface FolderManifest {
  format: number;
  version: string;
  created_at: string;
  /** Tells the backups of one site from those of another in the same folder. */
  site: string;
  /** Is the same for two databases that hold the same things. */
  fingerprint: string;
  notes: number;
  media_files: number;
  media_bytes: number;
  database: Checksum;
  media_list: Checksum;
}

export interface Listed {
  name: string;
  path: string;
  /** Absent if it cannot be read, and then `flaw` says why. */
  manifest?: FolderManifest;
  flaw?: string;
}

export interface Readable extends Listed {
  manifest: FolderManifest;
}

/** A backup is not whole. Trouble with anything else, such as a full disk, is another kind of error. */
export class Damage extends Error {}

export const NEWER_FORMAT = 'a newer StarPunk made it';

export function isReadable(backup: Listed): backup is Readable {
  return backup.manifest !== undefined;
}

export function newestOf(backups: Listed[], site: string | undefined): Readable | undefined {
  return backups.filter(isReadable).find(({ manifest }) => manifest.site === site);
}

export function madeAt({ manifest }: Readable): number {
  return Date.parse(manifest.created_at);
}

export function unlessGone(error: unknown): undefined {
  if (!['ENOENT', 'ENOTDIR'].includes(codeOf(error))) throw error;
}

export function isChecksum(value: Partial<Checksum> | undefined): boolean {
  return Number.isInteger(value?.size) && /^[0-9a-f]{64}$/.test(String(value?.sha256));
}

export function parseManifest(text: string): FolderManifest | undefined {
  try {
    return Object(JSON.parse(text));
  } catch {
    return undefined;
  }
}

export function isComplete(manifest: FolderManifest): boolean {
  const { format, notes, media_files, media_bytes, created_at, database, media_list } = manifest;
  const numbers = [format, notes, media_files, media_bytes, Date.parse(created_at)];
  return numbers.every(Number.isInteger) && [database, media_list].every(isChecksum);
}

export async function readBackup(path: string): Promise<Listed> {
  const listed = { name: basename(path), path };
  const text = await readFile(join(path, ENTRIES.manifest), 'utf8').catch(unlessGone);
  if (text === undefined) return { ...listed, flaw: `its ${ENTRIES.manifest} is missing` };
  const manifest = parseManifest(text);
  if (manifest && manifest.format > FOLDER_FORMAT) return { ...listed, flaw: NEWER_FORMAT };
  if (manifest && isComplete(manifest)) return { ...listed, manifest };
  return { ...listed, flaw: `its ${ENTRIES.manifest} is damaged` };
}

export function isBackupName(name: string): boolean {
  return BACKUP_NAME.test(name);
}

/** Newest first. A folder that does not exist has none. */
export async function listBackups(folder: string): Promise<Listed[]> {
  const names = (await readdir(folder).catch(unlessGone)) ?? [];
  const backups: Listed[] = [];
  for (const name of names.filter(isBackupName).sort().reverse()) backups.push(await readBackup(join(folder, name)));
  return backups;
}

/** Names sort in the order in which backups were made, even if the clock was set back in between. */
export function nameAfter(newest: string | undefined, now: number): string {
  const last = Date.parse(newest?.replace(BACKUP_NAME, '$1-$2-$3T$4:$5:$6.$7Z') ?? '');
  return `backup-${timestamp(last >= now ? last + 1 : now)}`;
}
