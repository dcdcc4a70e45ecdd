import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Config } from '../../../base/config/config.js';
import { PRIVATE_FILE, putInPlace } from '../../../base/db/disk.js';
import type { GoodCopy } from '../damaged-media/good-copies.js';
import { NAMES } from '../folder/catalogue.js';
import {
  checksumOf,
  type MediaEntry,
  RECHECKED_BYTES,
  statIfThere,
  storedName,
  totalSize,
} from '../folder/contents.js';
import { mediaOnDisk } from '../site/media-files.js';
import { requireRoom } from './room.js';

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
    private readonly goodCopies: Map<string, GoodCopy>,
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

    if (checksum.sha256 !== this.goodCopies.get(name)?.sha256 && (await this.keepGoodCopy(name))) return true;

    const entry = { ...file, size: checksum.size, sha256: checksum.sha256 };
    const isTrusted = isKnown && Math.random() >= this.#recheckedShare;
    const stored = (await this.#holds(entry, isTrusted)) ? entry : await this.#copy(source, entry);
    if (stored) this.entries.set(name, stored);
    return stored !== undefined;
  }

  /** For an upload that is lost or damaged: its copy must not go with the backups that have it. False if there is none. */
  async keepGoodCopy(name: string): Promise<boolean> {
    const good = this.goodCopies.get(name);
    if (!good || !(await this.#holds(good, false))) return false;
    const { modified_at, size, sha256 } = good;
    this.entries.set(name, { name, modified_at, size, sha256 });
    return true;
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
