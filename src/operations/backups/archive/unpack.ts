import { createHash } from 'node:crypto';
import { createReadStream, createWriteStream, existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { type Extract, extract } from 'tar-stream';
import { isMediaName, PRIVATE_FILE } from '../../../base/db/disk.js';
import { PRIVATE_FOLDER } from '../../../base/db/migrate/permissions.js';
import { codeOf, messageOf } from '../../../base/errors.js';
import { ENTRIES, FORMAT, type Manifest } from './layout.js';

export const FOR_EXPORTS = 'For an export, use "starpunk import"';

class ForeignEntry extends Error {}

/** Lays a backup or a snapshot out in an empty folder, as in the archive. Throws unless it is whole. */
export async function unpack(file: string, folder: string): Promise<'backup' | 'snapshot'> {
  const handle = await open(file);
  const { buffer: head } = await handle.read({ buffer: Buffer.alloc(512) }).finally(() => handle.close());
  if (head.toString('latin1', 0, 16) === 'SQLite format 3\0') {
    // A database that was copied by hand may have its latest notes in the WAL.
    for (const suffix of ['', '-wal'].filter((suffix) => existsSync(file + suffix))) {
      await pipeline(
        createReadStream(file + suffix),
        createWriteStream(join(folder, ENTRIES.database + suffix), PRIVATE_FILE),
      );
    }
    return 'snapshot';
  }

  // Some browsers take the gzip off a download.
  const isGzip = head.toString('hex', 0, 2) === '1f8b';
  if (!isGzip && head.toString('latin1', 257, 262) !== 'ustar') {
    throw new Error(`it is neither a StarPunk backup nor a database snapshot. ${FOR_EXPORTS}`);
  }
  const tar = extract();
  const reading = pipeline(createReadStream(file), isGzip ? createGunzip() : new PassThrough(), tar);
  const [read, saved] = await Promise.allSettled([reading, saveEntries(tar, folder)]);
  // A failure on either side ends the other too. It lies with the archive unless saving has a cause of its own.
  if (saved.status === 'rejected' && (saved.reason instanceof ForeignEntry || saved.reason.syscall)) throw saved.reason;
  if (read.status === 'rejected') throw new Error(`it is damaged or cut short (${messageOf(read.reason)})`);
  if (saved.status === 'rejected') throw saved.reason;
  applyManifest(folder, saved.value);
  return 'backup';
}

function isOurs(name: string): boolean {
  if (name.startsWith(ENTRIES.media)) return name.split('/').every(isMediaName);
  return name === ENTRIES.database || name === ENTRIES.manifest;
}

async function saveEntries(tar: Extract, folder: string): Promise<Map<string, string>> {
  const checksums = new Map<string, string>();
  for await (const entry of tar) {
    const name = entry.header.name.replace(/^\.\//, '');
    if (entry.header.type === 'directory') {
      entry.resume();
      continue;
    }
    if (entry.header.type !== 'file' || !isOurs(name) || checksums.has(name)) {
      throw new ForeignEntry(`it holds ${JSON.stringify(name)}, which is no part of a StarPunk backup`);
    }
    const path = join(folder, name);
    mkdirSync(dirname(path), PRIVATE_FOLDER);
    const hash = createHash('sha256');
    await pipeline(
      entry.on('data', (chunk) => hash.update(chunk as Buffer)),
      createWriteStream(path, name === ENTRIES.database ? PRIVATE_FILE : {}),
    );
    checksums.set(name, hash.digest('hex'));
  }
  return checksums;
}

function applyManifest(folder: string, checksums: Map<string, string>): void {
  const { files, deleted } = readManifest(join(folder, ENTRIES.manifest));
  checksums.delete(ENTRIES.manifest);
  for (const name of new Set([ENTRIES.database, ...Object.keys(files), ...checksums.keys()])) {
    if (!checksums.has(name)) throw new Error(`it is incomplete: ${JSON.stringify(name)} is missing`);
    if (checksums.get(name) !== files[name])
      throw new Error(`it is damaged: ${JSON.stringify(name)} fails its checksum`);
  }
  for (const name of deleted)
    if (checksums.has(ENTRIES.media + name)) rmSync(join(folder, ENTRIES.media, name), { force: true });
}

function readManifest(path: string): Manifest {
  let manifest: Manifest;
  try {
    manifest = Object(JSON.parse(readFileSync(path, 'utf8')));
  } catch (error) {
    throw new Error(`its ${ENTRIES.manifest} is ${codeOf(error) === 'ENOENT' ? 'missing' : 'damaged'}`);
  }
  if (manifest.format > FORMAT) throw new Error('a newer StarPunk made it. Restore it with that version');
  if (!manifest.files || !Array.isArray(manifest.deleted)) throw new Error(`its ${ENTRIES.manifest} is damaged`);
  return manifest;
}
