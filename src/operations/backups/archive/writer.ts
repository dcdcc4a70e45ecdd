import { createHash } from 'node:crypto';
import { open } from 'node:fs/promises';
import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { constants, createGzip } from 'node:zlib';
import { pack } from 'tar-stream';
import { PRIVATE_FILE } from '../../../base/db/disk.js';
import { codeOf } from '../../../base/errors.js';
import { VERSION } from '../../../base/package.js';
import { ENTRIES, FORMAT, type Manifest } from './layout.js';

/** Streams files into a backup archive, one at a time. */
export class ArchiveWriter {
  readonly checksums = new Map<string, string>();
  readonly #tar = pack();
  readonly #written: Promise<void>;

  constructor(output: Writable) {
    // Photos, which are most of the bytes, do not compress.
    const gzip = createGzip({ level: constants.Z_BEST_SPEED });
    this.#written = pipeline(this.#tar, gzip, output);
    // A failure surfaces in the next `add` or in `finish`.
    this.#written.catch(() => {});
  }

  /** Resolves to false if there is no such file. */
  async add(name: string, path: string): Promise<boolean> {
    const file = await open(path).catch((error) => {
      if (codeOf(error) !== 'ENOENT') throw error;
    });
    if (!file) return false;
    try {
      const { size, mtime } = await file.stat();
      const hash = createHash('sha256');
      const source = file.createReadStream({ autoClose: false }).on('data', (chunk) => hash.update(chunk));
      await pipeline(source, this.#tar.entry({ name, size, mtime, ...PRIVATE_FILE }));
      this.checksums.set(name, hash.digest('hex'));
      return true;
    } catch (error) {
      // If the output failed first, as on a full disk, that is the cause to report.
      this.#tar.destroy(error as Error);
      await this.#written;
      throw error;
    } finally {
      await file.close();
    }
  }

  finish(deleted: string[], createdAt = new Date().toISOString()): Promise<void> {
    const files = Object.fromEntries(this.checksums);
    const manifest: Manifest = {
      format: FORMAT,
      version: VERSION,
      created_at: createdAt,
      files,
      deleted,
    };
    this.#tar.entry({ name: ENTRIES.manifest, ...PRIVATE_FILE }, JSON.stringify(manifest, null, 2));
    this.#tar.finalize();
    return this.#written;
  }
}
