import { pipeline } from 'node:stream/promises';
import { extract } from 'tar-stream';
import type { Archive } from './archive.js';
import { readRange, type Scratch } from './bytes.js';

export function isTar(head: Buffer): boolean {
  return head.toString('latin1', 257, 262) === 'ustar';
}

/** A tar can only be read from the start, so its files are copied to `scratch` in one pass. */
export async function listTar(archive: Archive, source: AsyncIterable<Buffer>, scratch: Scratch): Promise<void> {
  const entries = extract();
  const copy = async (): Promise<void> => {
    for await (const entry of entries) {
      // A failure also reaches the pipeline, which reports it.
      entry.on('error', () => {});
      const { name, size = 0, type, mtime } = entry.header;
      const path = archive.admit(name, size, type === 'file' ? 'file' : type === 'directory' ? 'folder' : 'other');
      const start = scratch.size;
      if (!path) {
        entry.resume();
        continue;
      }
      for await (const chunk of entry) scratch.append(chunk as Buffer);
      const read = readRange.bind(undefined, scratch.descriptor, start, size);
      archive.add({ path, size, modifiedAt: Number(mtime) || 0, read });
    }
  };
  const results = await Promise.allSettled([copy(), pipeline(source, entries)]);
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}
