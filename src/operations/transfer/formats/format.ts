import type { Value, ValueObject } from '../../../core/notes/properties.js';
import type { Archive, ArchiveFile } from '../archive/archive.js';
import type { Reading } from '../reading.js';
import { peekText } from '../text/decode.js';

/** What our own export holds beside its notes. */
export interface SiteParts {
  /** The BASE_URL that it was made under. */
  url: string;
  /** Earlier ones, which its notes may still name. */
  formerUrls: string[];
  settings: ValueObject;
  /** Whom the owner trusts or blocks. */
  rules: unknown[];
  /** Whom the owner follows. */
  following: Value[];
  media: ArchiveFile[];
  posters: ArchiveFile[];
  cards: ArchiveFile[];
}

export interface Format {
  /** As `--json` prints it. */
  name: string;
  takesPermalink?: boolean;
  /** With several authors and no choice, all of their posts come in. Other formats ask first. */
  takesEveryone?: boolean;
  /** The files that hold the posts, the least deeply nested first. None if the archive is of another kind. */
  find(archive: Archive): Promise<ArchiveFile[]>;
  read(reading: Reading, files: ArchiveFile[]): Promise<SiteParts | undefined>;
}

/** Files with the expected name and opening. A file that comes alone may have any name. */
export async function findFiles(archive: Archive, name: RegExp, opening: RegExp): Promise<ArchiveFile[]> {
  const found: ArchiveFile[] = [];
  for (const file of archive.size === 1 ? archive.matching(/^(?!.*\.(md|markdown)$)/i) : archive.matching(name)) {
    if (opening.test(await peekText(file))) found.push(file);
  }
  return found;
}
