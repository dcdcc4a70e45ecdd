import { join } from 'node:path';
import type { Config } from '../../../base/config/config.js';
import { DAY_MS } from '../../../base/quantities.js';
import { checksumOf, RECHECKED_BYTES, statIfThere, totalSize } from '../folder/contents.js';
import { inspect } from '../site/fingerprint.js';
import { filesInDatabase, type NamedFile } from '../site/media-files.js';
import { findGoodCopies, type GoodCopy } from './good-copies.js';
import { reportedDamage } from './report.js';

type Flaw = 'missing' | 'cut short' | 'changed' | 'unreadable';

export interface DamagedFile extends NamedFile {
  flaw: Flaw;
  goodCopy?: GoodCopy;
}

/** `isWorthReading` is told whether the file's time differs from that of its copy. */
async function flawOf(
  path: string,
  size: number | undefined,
  copy: GoodCopy | undefined,
  isWorthReading: (isTouched: boolean) => boolean,
): Promise<Flaw | undefined> {
  const stats = await statIfThere(path);
  if (!stats) return 'missing';
  if (size !== undefined && stats.size !== size) return stats.size < size ? 'cut short' : 'changed';
  if (!copy || !isWorthReading(Math.floor(stats.mtimeMs) !== copy.modified_at)) return undefined;
  return (await checksumOf(path))?.sha256 === copy.sha256 ? undefined : 'changed';
}

async function isThere({ path, size }: GoodCopy): Promise<boolean> {
  return (await statIfThere(path).catch(() => undefined))?.size === size;
}

/**
 * Compares the size of each upload with what the database and the backups know, and reads those that were damaged last
 * time. With `isThorough` it also reads those that were touched, and the day's share of the rest. It changes nothing.
 */
export async function findDamagedUploads(config: Config, isThorough: boolean): Promise<DamagedFile[]> {
  const named = (): Map<string, NamedFile> => inspect(config.DATABASE_PATH, filesInDatabase);
  // Trouble with the backup folder is reported as such. The database's sizes still tell something.
  const copies = await findGoodCopies(config).catch(() => new Map<string, GoodCopy>());
  const reported = new Set(reportedDamage(config));
  const days = Math.ceil(totalSize([...copies.values()]) / RECHECKED_BYTES);
  let turn = Math.floor(Date.now() / DAY_MS);
  const damaged: DamagedFile[] = [];
  for (const file of named().values()) {
    const [copy, isDue] = [copies.get(file.name), turn++ % days === 0];
    const isWorthReading = (isTouched: boolean): boolean =>
      reported.has(file.name) || (isThorough && (isTouched || isDue));
    const path = join(config.mediaDir, file.name);
    const flaw = await flawOf(path, file.size ?? copy?.size, copy, isWorthReading).catch((): Flaw => 'unreadable');
    if (flaw) damaged.push({ ...file, flaw, goodCopy: copy && (await isThere(copy)) ? copy : undefined });
  }
  if (damaged.length === 0) return [];
  // The owner may have deleted one meanwhile.
  const remaining = named();
  return damaged.filter(({ name }) => remaining.has(name));
}

/** Such as "a.jpg (cut short), b.mp3 (missing)". */
export function damageInWords(damaged: DamagedFile[]): string {
  const listed = damaged.slice(0, 5).map(({ name, flaw }) => `${name} (${flaw})`);
  return listed.join(', ') + (damaged.length > listed.length ? ` and ${damaged.length - listed.length} more` : '');
}
