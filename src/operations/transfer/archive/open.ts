import { closeSync, openSync, type Stats, statSync } from 'node:fs';
import { basename, resolve, sep } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { constants, createGunzip, gunzipSync } from 'node:zlib';
import { codeOf, isDiskFull, messageOf, UserError } from '../../../base/errors.js';
import { sizeInWords } from '../../../base/quantities.js';
import { ADVICE } from '../advice.js';
import { MAX_DOCUMENT_BYTES } from '../limits.js';
import { Archive } from './archive.js';
import { readBytes, readRange, Scratch } from './bytes.js';
import { listFolder } from './folder.js';
import { isTar, listTar } from './tar.js';
import { listZip } from './zip.js';

const UNSUPPORTED = {
  '7z': '377abcaf271c',
  rar: '526172211a07',
  xz: 'fd377a585a00',
  bzip2: '425a6839',
  zstd: '28b52ffd',
};

/** The name of what is imported, under the folders above it where those say that it is a draft. */
function nameOf(path: string): string {
  const segments = resolve(path).split(sep);
  const from = segments.at(-2) === 'drafts' ? -2 : segments.findLastIndex((name) => /^_drafts$/i.test(name));
  return segments.slice(from).join('/');
}

/** The packing is told by the first bytes, whatever the file is called. */
async function listFile(archive: Archive, name: string, stats: Stats, file: number, scratch: Scratch): Promise<void> {
  const addOnly = (path: string, descriptor: number, size: number): void =>
    archive.add({ path, size, modifiedAt: Math.floor(stats.mtimeMs), read: () => readRange(descriptor, 0, size) });
  const head = readBytes(file, 0, 4096);
  const magic = head.toString('hex', 0, 6);
  const [packing] = Object.entries(UNSUPPORTED).find(([, start]) => magic.startsWith(start)) ?? [];
  if (packing) throw new UserError(`${name} is packed with ${packing}. ${ADVICE.unpack.command}`);
  if (/^504b0(304|506|708)/.test(magic)) return listZip(archive, file, stats.size);
  if (isTar(head)) return listTar(archive, readRange(file, 0, stats.size), scratch);
  if (!magic.startsWith('1f8b')) return addOnly(name, file, stats.size);

  const holdsTar = isTar(gunzipSync(head, { finishFlush: constants.Z_SYNC_FLUSH }));
  // A failure on the way reaches whoever reads the last stream.
  const unpacked = pipeline(Readable.from(readRange(file, 0, stats.size)), createGunzip(), () => {});
  unpacked.on('error', () => {});
  if (holdsTar) return listTar(archive, unpacked, scratch);
  for await (const chunk of unpacked) {
    scratch.append(chunk);
    if (scratch.size > MAX_DOCUMENT_BYTES) {
      throw new UserError(`${name} unpacks to more than ${sizeInWords(MAX_DOCUMENT_BYTES)}, which is past the limit.`);
    }
  }
  addOnly(name.replace(/\.gz$/i, ''), scratch.descriptor, scratch.size);
}

function explain(path: string, error: unknown): unknown {
  if (error instanceof UserError || isDiskFull(error)) return error;
  if (['ENOENT', 'ENOTDIR'].includes(codeOf(error))) return new UserError(`There is no file or folder at ${path}.`);
  if (/^E[A-Z]+$/.test(codeOf(error))) return new UserError(`${path} cannot be read: ${messageOf(error)}.`);
  return new UserError(`${basename(path)} is damaged or incomplete (${messageOf(error)}). Download it again.`);
}

/** Opens a folder, a zip, a tar, a gzipped tar or a single file for as long as `work` takes. */
export async function withArchive<T>(
  path: string,
  scratchFolder: string,
  work: (archive: Archive) => Promise<T>,
): Promise<T> {
  const archive = new Archive();
  const scratch = new Scratch(scratchFolder);
  let file: number | undefined;
  try {
    try {
      const stats = statSync(path);
      // A folder keeps its own name, because a name such as `_drafts` says something about its files.
      const name = nameOf(path);
      if (stats.isDirectory()) listFolder(archive, path, name);
      else if (!stats.isFile()) throw new UserError(`${path} is neither a file nor a folder.`);
      else {
        file = openSync(path, 'r');
        await listFile(archive, name, stats, file, scratch);
      }
    } catch (error) {
      throw explain(path, error);
    }
    return await work(archive);
  } finally {
    scratch.close();
    if (file !== undefined) closeSync(file);
  }
}
