import { closeSync, constants, lstatSync, openSync, readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { codeOf, UserError } from '../../../base/errors.js';
import { type Archive, isLitter } from './archive.js';
import { readRange } from './bytes.js';

function open(location: string): number {
  try {
    return openSync(location, constants.O_RDONLY | constants.O_NOFOLLOW);
  } catch (cause) {
    throw new UserError(`It cannot be opened (${codeOf(cause)}).`, { cause });
  }
}

async function* readFile(location: string, size: number): AsyncGenerator<Buffer> {
  const descriptor = open(location);
  try {
    yield* readRange(descriptor, 0, size);
  } finally {
    closeSync(descriptor);
  }
}

/** Lists a folder under the name `inside`. Symbolic links are never followed. */
export function listFolder(archive: Archive, folder: string, inside: string): void {
  for (const name of readdirSync(folder)) {
    if (isLitter(name)) continue;
    const location = join(folder, name);
    const entry = posix.join(inside, name);
    const stats = lstatSync(location, { throwIfNoEntry: false });
    if (stats?.isDirectory()) {
      archive.admit(entry, 0, 'folder');
      listFolder(archive, location, entry);
      continue;
    }
    const { size = 0, mtimeMs = 0 } = stats ?? {};
    const path = archive.admit(entry, size, stats?.isFile() ? 'file' : 'other');
    if (path) archive.add({ path, size, modifiedAt: Math.floor(mtimeMs), read: () => readFile(location, size) });
  }
}
