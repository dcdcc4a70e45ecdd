import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { UserError } from '../../../base/errors.js';

const CHUNK_BYTES = 64 * 1024;

/** Synchronous, which is several times faster for many small files. An import has its process to itself. */
export function readBytes(descriptor: number, start: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  return bytes.subarray(0, readSync(descriptor, bytes, 0, length, start));
}

export async function* readRange(descriptor: number, start: number, length: number): AsyncGenerator<Buffer> {
  for (let done = 0; done < length; ) {
    const chunk = readBytes(descriptor, start + done, Math.min(CHUNK_BYTES, length - done));
    if (chunk.length === 0) throw new UserError('The file ends too early. Download it again.');
    done += chunk.length;
    yield chunk;
  }
}

/** Room on disk for what is too much to hold in memory. It has no name, so not even a kill leaves it behind. */
export class Scratch {
  readonly descriptor: number;
  size = 0;

  constructor(folder: string) {
    const path = join(folder, `.starpunk-${randomUUID()}`);
    this.descriptor = openSync(path, 'ax+', 0o600);
    unlinkSync(path);
  }

  append(bytes: Buffer): void {
    writeFileSync(this.descriptor, bytes);
    this.size += bytes.length;
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
