import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Config } from '../../../base/config/config.js';
import { PRIVATE_FILE, putInPlace } from '../../../base/db/disk.js';
import { NAMES } from '../folder/catalogue.js';
import { checksumOf, type MediaEntry, statIfThere, storedName } from '../folder/contents.js';
import { mediaOnDisk } from '../site/media-files.js';
import { requireRoom } from './room.js';

/** About this much of what earlier backups stored is read again each time, so that decay is found and mended. */
const RECHECKED_BYTES = 256 * 2 ** 20;

/** Brings the site's media into the backup folder, for one backup. */
export class MediaStore {
  readonly entries = new Map<string, MediaEntry>();
  addedBytes = 0;
  readonly #folder: string;
  readonly #earlier: Map<string, MediaEntry>;
  readonly #recheckedShare: number;

  /** `earlier` is the last backup's list. Room for `databaseBytes` is left at all times. */
  constructor(
    private readonly config: Config,
    earlier: MediaEntry[],
    private readonly databaseBytes: number,
  ) {
    this.#folder = join(config.BACKUP_DIR, NAMES.media);
    this.#earlier = new Map(earlier.map((entry) => [entry.name, entry]));
    this.#recheckedShare = RECHECKED_BYTES / totalSize(earlier);
  }

  /** Fails before anything is written where the backup cannot fit. A file is surely new if none of its size is stored. */
  async checkRoom(): Promise<void> {
    const sizes = new Set<number | undefined>();
    for (const name of await readdir(this.#folder)) sizes.add((await statIfThere(join(this.#folder, name)))?.size);
    let bytes = this.databaseBytes;
    for (const name of mediaOnDisk(this.config.mediaDir)) {
      const size = (await statIfThere(join(this.config.mediaDir, name)))?.size ?? 0;
      if (!sizes.has(size)) bytes += size;
      sizes.add(size);
    }
    requireRoom(this.#folder, bytes);
  }

  /** Resolves to false if the site has no such file. */
  async save(name: string): Promise<boolean> {
    const source = join(this.config.mediaDir, name);
    const stats = await statIfThere(source);
    if (!stats) return false;
    const file = { name, modified_at: Math.floor(stats.mtimeMs) };
    const known = this.#earlier.get(name);
    const isKnown = known?.size === stats.size && known.modified_at === file.modified_at;
    const checksum = isKnown ? known : await checksumOf(source);
    if (!checksum) return false;

    const entry = { ...file, size: checksum.size, sha256: checksum.sha256 };
    const isTrusted = isKnown && Math.random() >= this.#recheckedShare;
    const stored = (await this.#holds(entry, isTrusted)) ? entry : await this.#copy(source, entry);
    if (stored) this.entries.set(name, stored);
    return stored !== undefined;
  }

  /** For a file that the site has lost: the copy that the last backup has must not go when that backup does. */
  async carryOver(name: string): Promise<void> {
    const known = this.#earlier.get(name);
    if (known && (await this.#holds(known, true))) this.entries.set(name, known);
  }

  async #holds(entry: MediaEntry, isTrusted: boolean): Promise<boolean> {
    const path = join(this.#folder, storedName(entry));
    if ((await statIfThere(path))?.size !== entry.size) return false;
    return isTrusted || (await checksumOf(path))?.sha256 === entry.sha256;
  }

  async #copy(source: string, expected: MediaEntry): Promise<MediaEntry | undefined> {
    requireRoom(this.#folder, expected.size + this.databaseBytes);
    const to = join(this.config.BACKUP_DIR, NAMES.work, 'media');
    const written = await checksumOf(source, { to, ...PRIVATE_FILE });
    if (!written) return undefined;
    if ((await checksumOf(to))?.sha256 !== written.sha256) throw new Error(`the copy of ${source} reads back changed`);
    const entry = { ...expected, ...written };
    putInPlace(to, join(this.#folder, storedName(entry)));
    this.addedBytes += entry.size;
    return entry;
  }
}

export function totalSize(files: { size: number }[]): number {
  return files.reduce((sum, { size }) => sum + size, 0);
}
