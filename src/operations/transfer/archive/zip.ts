import { isUtf8 } from 'node:buffer';
import { Readable } from 'node:stream';
import { crc32, inflateRawSync } from 'node:zlib';
import yauzl from 'yauzl';
import { messageOf, UserError } from '../../../base/errors.js';
import { ADVICE } from '../advice.js';
import { type Archive, refuseEntriesPast } from './archive.js';
import { readBytes, readRange } from './bytes.js';

const SMALL_BYTES = 256 * 1024;
const FILE_TYPE = 0o170000;
const LINK = 0o120000;

class Reader extends yauzl.RandomAccessReader {
  constructor(readonly descriptor: number) {
    super();
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(readRange(this.descriptor, start, end - start), { objectMode: false });
  }

  override read(
    into: Buffer,
    offset: number,
    length: number,
    at: number,
    done: (error: null, n: number) => void,
  ): void {
    process.nextTick(done, null, readBytes(this.descriptor, at, length).copy(into, offset));
  }
}

function nameOf({ fileNameRaw, generalPurposeBitFlag, extraFields }: yauzl.Entry): string {
  // macOS writes UTF-8 and does not say so.
  if (isUtf8(fileNameRaw)) return fileNameRaw.toString();
  return yauzl.getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, false);
}

/** yauzl's entry without its names, comments and extra fields, which would take 100 MB for 100,000 files. */
function slim(entry: yauzl.Entry): yauzl.Entry {
  const { compressedSize, uncompressedSize, compressionMethod, generalPurposeBitFlag } = entry;
  const place = { relativeOffsetOfLocalHeader: entry.relativeOffsetOfLocalHeader, crc32: entry.crc32 };
  const facts = { compressedSize, uncompressedSize, compressionMethod, generalPurposeBitFlag, ...place };
  return Object.assign(new yauzl.Entry(), facts);
}

async function unpack(
  zip: yauzl.ZipFile,
  descriptor: number,
  entry: yauzl.Entry,
): Promise<Iterable<Buffer> | AsyncIterable<Buffer>> {
  const { compressedSize, uncompressedSize, compressionMethod } = entry;
  if (compressionMethod !== 8 || Math.max(compressedSize, uncompressedSize) > SMALL_BYTES) {
    return zip.openReadStreamPromise(entry);
  }
  const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
  return [inflateRawSync(readBytes(descriptor, fileDataStart, compressedSize), { maxOutputLength: SMALL_BYTES })];
}

async function* readEntry(zip: yauzl.ZipFile, descriptor: number, entry: yauzl.Entry): AsyncGenerator<Buffer> {
  let checksum = 0;
  try {
    for await (const chunk of await unpack(zip, descriptor, entry)) {
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    if (checksum !== entry.crc32) throw new Error('wrong checksum');
  } catch (cause) {
    throw new UserError(`The zip is damaged here, or packed in an unusual way (${messageOf(cause)}).`, { cause });
  }
}

export async function listZip(archive: Archive, descriptor: number, bytes: number): Promise<void> {
  const options = { lazyEntries: true, autoClose: false, decodeStrings: false };
  const zip = await yauzl.fromRandomAccessReaderPromise(new Reader(descriptor), bytes, options);
  refuseEntriesPast(zip.entryCount);
  for await (const entry of zip.eachEntry()) {
    if (entry.isEncrypted()) throw new UserError(`The zip is protected by a password. ${ADVICE.unpack.command}`);
    const name = nameOf(entry);
    const size = entry.uncompressedSize;
    const isLink = ((entry.externalFileAttributes >>> 16) & FILE_TYPE) === LINK;
    const path = archive.admit(name, size, /[/\\]$/.test(name) ? 'folder' : isLink ? 'other' : 'file');
    if (path) archive.add({ path, size, modifiedAt: +entry.getLastModDate(), read: readerOf(zip, descriptor, entry) });
  }
}

function readerOf(zip: yauzl.ZipFile, descriptor: number, entry: yauzl.Entry): () => AsyncIterable<Buffer> {
  return readEntry.bind(undefined, zip, descriptor, slim(entry));
}
