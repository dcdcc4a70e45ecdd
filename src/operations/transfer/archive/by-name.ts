import { posix } from 'node:path';
import { percentDecode } from '../../../base/http/urls.js';
import type { Archive, ArchiveFile } from './archive.js';

/** The path in a link, absolute or not, as a file would be named. */
export function pathOfLink(link: string): string {
  return percentDecode(link.replace(/^(https?:)?\/\/[^/]*/i, '').replace(/[?#].*/s, '')).normalize('NFC');
}

function segmentsFromEnd(path: string): string[] {
  return path.toLowerCase().split('/').reverse();
}

/** Finds a media file by the end of its URL, since exports put all sorts of prefixes before both. */
export class FilesByName {
  readonly #files = new Map<string, ArchiveFile[]>();

  constructor(archive: Archive) {
    for (const file of archive.files) {
      const name = posix.basename(file.path).toLowerCase();
      const namesakes = this.#files.get(name);
      if (namesakes) namesakes.push(file);
      else this.#files.set(name, [file]);
    }
  }

  /** The one file whose path shares the most with the link's, and at least its last `segments`. */
  find(link: string, segments: number): ArchiveFile | undefined {
    const wanted = segmentsFromEnd(pathOfLink(link));
    const scored = (this.#files.get(wanted[0] ?? '') ?? []).map((file) => {
      const own = segmentsFromEnd(file.path);
      const differing = own.findIndex((segment, index) => segment !== wanted[index]);
      return { file, shared: differing < 0 ? own.length : differing };
    });
    const [best, next] = scored.sort((a, b) => b.shared - a.shared);
    return best && best.shared >= segments && best.shared !== next?.shared ? best.file : undefined;
  }
}
