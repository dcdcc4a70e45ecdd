import { posix } from 'node:path';
import { UserError } from '../../../base/errors.js';
import { sizeInWords } from '../../../base/quantities.js';
import { MAX_ENTRIES, MAX_ENTRY_BYTES, MAX_FOLDER_DEPTH, MAX_UNPACKED_BYTES } from '../limits.js';

export interface ArchiveFile {
  /** Inside the archive, with forward slashes. It is only ever a name: no file is opened or written by it. */
  path: string;
  size: number;
  modifiedAt: number;
  read(): AsyncIterable<Buffer>;
}

const LITTER = /(^|\/)(__MACOSX|\.git|node_modules|\.DS_Store|Thumbs\.db|\._[^/]*)(\/|$)/i;

export function isLitter(path: string): boolean {
  return LITTER.test(path);
}

/** The files of a folder, zip or tar, which can be read in any order and more than once. */
export class Archive {
  /** Links, devices, and entries whose names lead out of the archive. */
  readonly ignored: string[] = [];
  readonly #byPath = new Map<string, ArchiveFile>();
  readonly #byLowerCase = new Map<string, ArchiveFile>();
  #entries = 0;
  #bytes = 0;

  get size(): number {
    return this.#byPath.size;
  }

  get files(): ArchiveFile[] {
    return [...this.#byPath.values()];
  }

  /** Holds an entry to the limits. Returns its clean path if it is a file worth adding. */
  admit(name: string, size: number, kind: 'file' | 'folder' | 'other'): string | undefined {
    const path = posix.normalize(name.replaceAll('\\', '/').normalize('NFC')).replace(/^\/+|\/+$/g, '');
    this.#bytes += size;
    refuseEntriesPast(++this.#entries);
    if (size > MAX_ENTRY_BYTES) refuse(`a file of more than ${sizeInWords(MAX_ENTRY_BYTES)}`);
    if (this.#bytes > MAX_UNPACKED_BYTES) refuse(`more than ${sizeInWords(MAX_UNPACKED_BYTES)} when unpacked`);
    if (isLitter(path)) return undefined;
    if (path.split('/').length > MAX_FOLDER_DEPTH) refuse(`folders nested more than ${MAX_FOLDER_DEPTH} deep`);
    if (kind === 'folder') return undefined;
    if (kind === 'file' && !path.startsWith('../')) return path;
    this.ignored.push(name);
    return undefined;
  }

  add(file: ArchiveFile): void {
    this.#byPath.set(file.path, file);
    this.#byLowerCase.set(file.path.toLowerCase(), file);
  }

  /** Letter case only matters between files that differ in nothing else. */
  find(...segments: string[]): ArchiveFile | undefined {
    const path = posix.join(...segments).normalize('NFC');
    return this.#byPath.get(path) ?? this.#byLowerCase.get(path.toLowerCase());
  }

  /** The least deeply nested first, then by name, so that the order is the same in any packing. */
  matching(pattern: RegExp): ArchiveFile[] {
    const found = this.files.filter(({ path }) => pattern.test(path)).map((file) => ({ file, depth: depthOf(file) }));
    return found.sort((a, b) => a.depth - b.depth || (a.file.path < b.file.path ? -1 : 1)).map(({ file }) => file);
  }
}

export function depthOf({ path }: ArchiveFile): number {
  return path.split('/').length;
}

export function refuseEntriesPast(count: number): void {
  if (count > MAX_ENTRIES) refuse(`more than ${MAX_ENTRIES} entries`);
}

function refuse(what: string): never {
  throw new UserError(`The archive holds ${what}, which is past the limit. Nothing was imported.`);
}
