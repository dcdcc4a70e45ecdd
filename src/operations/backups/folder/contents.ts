import { createHash } from 'node:crypto';
import { createReadStream, createWriteStream, type Stats } from 'node:fs';
import { readFile, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { finished, pipeline } from 'node:stream/promises';
import { isMediaName } from '../../../base/db/disk.js';
import { ENTRIES } from '../archive/layout.js';
import { type Checksum, Damage, isChecksum, NAMES, type Readable, unlessGone } from './catalogue.js';

/** A media file of the site. While its size and time are the same, it need not be read again. */
export interface MediaEntry extends Checksum {
  name: string;
  modified_at: number;
}

/** A file that a backup needs: its name in an archive, and where it is kept. */
export interface Part extends Checksum {
  entry: string;
  path: string;
}

/** A file is stored under its checksum, so one name never stands for two contents. */
export const STORED_NAME = /^[0-9a-f]{64}(\.[a-z0-9]{1,8})?$/;

export function storedName({ name, sha256 }: MediaEntry): string {
  return sha256 + (/\.[a-z0-9]{1,8}$/.exec(name)?.[0] ?? '');
}

/** About this much of the media is read again at a time, so that decay is found and mended. */
export const RECHECKED_BYTES = 256 * 2 ** 20;

export function totalSize(files: { size: number }[]): number {
  return files.reduce((sum, { size }) => sum + size, 0);
}

export function statIfThere(path: string): Promise<Stats | undefined> {
  return stat(path).catch(unlessGone);
}

/** Reads a file through, and writes it to `copy` if that is given. Resolves to nothing if there is no such file. */
export async function checksumOf(path: string, copy?: { to: string; mode?: number }): Promise<Checksum | undefined> {
  const hash = createHash('sha256');
  let size = 0;
  const source = createReadStream(path).on('data', (chunk) => {
    hash.update(chunk);
    size += chunk.length;
  });
  try {
    await (copy ? pipeline(source, createWriteStream(copy.to, { mode: copy.mode })) : finished(source));
  } catch (error) {
    return unlessGone(error);
  }
  return { size, sha256: hash.digest('hex') };
}

export async function readMediaList({ path, manifest }: Readable): Promise<MediaEntry[]> {
  const bytes = await readFile(join(path, NAMES.mediaList)).catch(unlessGone);
  if (!bytes) throw new Damage(`its ${NAMES.mediaList} is missing`);
  const isIntact = createHash('sha256').update(bytes).digest('hex') === manifest.media_list.sha256;
  const entries: MediaEntry[] | undefined = isIntact ? JSON.parse(bytes.toString()) : undefined;
  if (entries?.every((entry) => isChecksum(entry) && entry.name.split('/').every(isMediaName))) return entries;
  throw new Damage(`its ${NAMES.mediaList} is damaged`);
}

export function unlessDamaged(error: unknown): undefined {
  if (!(error instanceof Damage)) throw error;
}

export function databasePart({ path, manifest }: Readable): Part {
  return { ...manifest.database, entry: ENTRIES.database, path: join(path, ENTRIES.database) };
}

export function mediaPart({ path }: Readable, media: MediaEntry): Part {
  return { ...media, entry: ENTRIES.media + media.name, path: join(dirname(path), NAMES.media, storedName(media)) };
}

/** Everything that the backup needs, each found at its size. It reads none of them, so it is quick. */
export async function findParts(backup: Readable): Promise<Part[]> {
  const parts = [databasePart(backup), ...(await readMediaList(backup)).map((media) => mediaPart(backup, media))];
  for (const { entry, path, size } of parts) {
    if ((await statIfThere(path))?.size !== size) throw new Damage(`${entry} is missing or cut short`);
  }
  return parts;
}
