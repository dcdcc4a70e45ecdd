import { posix } from 'node:path';
import { isObject, textOf, type ValueObject } from '../../../../../core/notes/properties.js';
import type { ArchiveFile } from '../../../archive/archive.js';
import type { Reading } from '../../../reading.js';
import { readText } from '../../../text/decode.js';
import type { Fields } from '../fields.js';
import { assignmentsIn } from './python.js';

/** `publishconf.py` goes on from `pelicanconf.py`, with what holds for the site as readers saw it. */
export async function readSettings(reading: Reading, file: ArchiveFile): Promise<ValueObject> {
  const published = reading.archive.find(posix.dirname(file.path), 'publishconf.py');
  const sources = [file, ...(published ? [published] : [])].map((one) =>
    reading.inFile(one, () => readText(reading, one)),
  );
  return { TIMEZONE: 'UTC', ...assignmentsIn((await Promise.all(sources)).join('\n')) };
}

export function isComputed(settings: Fields, name: string): boolean {
  const value = settings.get(name);
  return isObject(value) && 'computed' in value;
}

/** Whether a word is anywhere in a setting, also in one that only its program could work out. */
export function mentions(settings: Fields, name: string, word: RegExp): boolean {
  return word.test(JSON.stringify(settings.get(name) ?? ''));
}

/** Whether a path from the content's folder is one of these files, or lies in one of these folders. */
export function isAmong(path: string, places: string[]): boolean {
  return places.some((place) => `/${path}/`.startsWith(posix.join('/', place, '/')));
}

function placesIn(settings: Fields, name: string, usual: string[]): string[] {
  return settings.get(name) === undefined || isComputed(settings, name) ? usual : settings.list(name).map(textOf);
}

/** By shell patterns, of which only the stars are understood. */
function isIgnored(settings: Fields, path: string): boolean {
  return placesIn(settings, 'IGNORE_FILES', []).some((pattern) => {
    const [start = '', ...rest] = pattern.replace(/^\*\*\//, '').split('*');
    const fits = (name: string): boolean =>
      rest.length === 0
        ? name === start
        : name.startsWith(start) && rest.every((part) => name.includes(part)) && name.endsWith(rest.at(-1) ?? '');
    return path.split('/').some(fits);
  });
}

/** What Pelican makes of the file at this path from the content's folder. Undefined if it leaves the file alone. */
export function kindOf(settings: Fields, path: string): 'page' | 'article' | undefined {
  const isIn = (name: string, usual: string[] = []): boolean => isAmong(path, placesIn(settings, name, usual));
  if (isIgnored(settings, path)) return undefined;
  // Pages may lie all around the articles' folder, as articles usually lie around theirs.
  const isInArticles = placesIn(settings, 'ARTICLE_PATHS', []).some(
    (place) => /[^./]/.test(place) && isAmong(path, [place]),
  );
  const isPage = isIn('PAGE_PATHS', ['pages']) && !(isInArticles && isAmong('', placesIn(settings, 'PAGE_PATHS', [])));
  if (isPage && !isIn('PAGE_EXCLUDES')) return 'page';
  return isIn('ARTICLE_PATHS', ['']) && !isIn('ARTICLE_EXCLUDES') ? 'article' : undefined;
}
