import { isMediaName } from '../../../base/db/disk.js';
import { ENTRIES } from '../archive/layout.js';
import { type Checksum, Damage } from '../folder/catalogue.js';

/** A file of the site: its name as in an archive, and the object that holds it. */
export interface ListedFile extends Checksum {
  object: string;
  entry: string;
}

const LINE = /^((?:media|backup-[\w-]+)\/\w[\w.]*) (\d{1,15}) ([\da-f]{64}) (.+)$/s;

/** A line for each file, which a shell's `read` can take apart. No name has a backslash of its own. */
export function writeFileList(files: ListedFile[]): Buffer {
  const lineOf = ({ object, size, sha256, entry }: ListedFile): string =>
    `${object} ${size} ${sha256} ${entry.replaceAll('\n', '\\n')}\n`;
  return Buffer.from(files.map(lineOf).join(''));
}

function readLine(line: string): ListedFile {
  const [, object = '', size, sha256 = '', name = ''] = LINE.exec(line) ?? [];
  const entry = name.replaceAll('\\n', '\n');
  // Whoever knows the public key can write a list, so no name may lead out of the media folder.
  const isOurs = entry === ENTRIES.database || (entry.startsWith(ENTRIES.media) && entry.split('/').every(isMediaName));
  if (!isOurs) throw new Damage('names a file that is no part of a StarPunk backup');
  return { object, size: Number(size), sha256, entry };
}

export function readFileList(bytes: Buffer): ListedFile[] {
  const files = bytes.toString().split('\n').slice(0, -1).map(readLine);
  if (!files.some(({ entry }) => entry === ENTRIES.database)) throw new Damage('names no database');
  return files;
}
