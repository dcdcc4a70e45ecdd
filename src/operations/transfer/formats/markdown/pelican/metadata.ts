import { posix } from 'node:path';
import { runInNewContext } from 'node:vm';
import { UserError } from '../../../../../base/errors.js';
import { objectAt } from '../../../../../core/notes/json-paths.js';
import { textOf, type ValueObject } from '../../../../../core/notes/properties.js';
import type { Fields } from '../fields.js';
import { isAmong, isComputed, mentions } from './settings.js';

const MATCH_TIMEOUT_MS = 1000;

/** The named groups of one of the site's own patterns, which could be written to take for ever. */
function groupsOf(settings: Fields, name: string, text: string): ValueObject {
  const pattern = settings.text(name).replaceAll('(?P<', '(?<');
  if (!pattern) return {};
  try {
    const code = 'new RegExp("^(?:" + pattern + ")").exec(text)?.groups';
    const groups: ValueObject | undefined = runInNewContext(code, { pattern, text }, { timeout: MATCH_TIMEOUT_MS });
    return Object.fromEntries(Object.entries(groups ?? {}).filter(([, value]) => value));
  } catch {
    throw new UserError(
      `The site's ${name} cannot be used on it. Put what that tells into the files, and take it out.`,
    );
  }
}

/** A program could be hiding posts, and then all have to be hidden. */
function handedDown(settings: Fields, name: string): ValueObject | undefined {
  return isComputed(settings, name)
    ? mentions(settings, name, /draft|hidden/i)
      ? { status: 'draft' }
      : {}
    : undefined;
}

function defaultsOf(settings: Fields): ValueObject {
  const given = settings.get('DEFAULT_METADATA');
  const pairs = Array.isArray(given) ? Object.fromEntries(given.filter(Array.isArray)) : given;
  // A tuple of numbers, a text, or `fs` for the file's time.
  const parts = settings.list('DEFAULT_DATE').map((part) => textOf(part).padStart(2, '0'));
  const date = [parts.slice(0, 3).join('-'), parts.length > 4 ? parts.slice(3, 6).join(':') : ''].join(' ');
  return {
    date: /\d{4}/.test(date) ? date : '',
    ...(handedDown(settings, 'DEFAULT_METADATA') ?? objectAt(pairs)),
  };
}

/** What a file's header overrides, the weakest first. `path` is from the content's folder. */
export function impliedMetadata(settings: Fields, path: string): ValueObject[] {
  const { dir, name } = posix.parse(path);
  const byPlace = objectAt(settings.get('EXTRA_PATH_METADATA'));
  const places = Object.keys(byPlace).filter((place) => isAmong(path, [place]));
  const isUsualName = settings.get('FILENAME_METADATA') === undefined;
  return [
    defaultsOf(settings),
    handedDown(settings, 'EXTRA_PATH_METADATA') ?? {},
    ...places.sort().map((place) => objectAt(byPlace, place)),
    settings.yesOrNo('USE_FOLDER_AS_CATEGORY') === false ? {} : { category: posix.basename(dir) },
    groupsOf(settings, 'PATH_METADATA', path),
    isUsualName ? { date: /^\d{4}-\d\d-\d\d/.exec(name)?.[0] ?? '' } : groupsOf(settings, 'FILENAME_METADATA', name),
  ];
}
