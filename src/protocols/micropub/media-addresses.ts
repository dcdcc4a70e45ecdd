import type { Context } from '../../base/context.js';
import { InvalidInput } from '../../base/errors.js';
import { isWebUrl } from '../../base/http/urls.js';
import { shorten } from '../../base/text.js';
import { findMedia } from '../../core/media/store.js';
import { MEDIA_KINDS } from '../../core/notes/note.js';
import { isObject, type Properties, urlOf, type Value, valuesOf } from '../../core/notes/properties.js';

const UPLOAD_URL = /https?:\/\/[\w.:[\]-]{1,300}(?:\/[\w%~.-]{1,100}){0,8}?\/media\/([\w.-]*\w)/g;

function isAddressOrBlank(value: Value): boolean {
  const url = urlOf(value);
  if (url) return isWebUrl(url) || /^(\/|data:image\/)/.test(url);
  return (isObject(value) ? Object.values(value) : [value]).every(
    (part) => part === null || (typeof part === 'string' && !part.trim()),
  );
}

/**
 * Anything else would show as a broken image: the file name from `curl -F photo=a.jpg`, or the words of an alt text
 * that Micropublish sends in its photo's place. What the note held `before` may stay.
 */
export function checkMediaAddresses(properties: Properties, before: Properties = {}): void {
  for (const kind of MEDIA_KINDS) {
    const held = new Set(valuesOf(before, kind).map(urlOf));
    const bad = valuesOf(properties, kind).find((value) => !isAddressOrBlank(value) && !held.has(urlOf(value)));
    if (bad === undefined) continue;
    const given = shorten(JSON.stringify(urlOf(bad) || bad), 60);
    throw new InvalidInput(kind, `"${kind}" is ${given}, which is no address. Send the file or its URL.`);
  }
}

/** A note's source names its uploads as they were called when it was written, and `BASE_URL` may have changed since. */
export function withCurrentAddresses<Source extends Value>({ db, urls }: Context, source: Source): Source {
  const current = (url: string, name: string): string =>
    url !== urls.media(name) && findMedia(db, name) ? urls.media(name) : url;
  const json = JSON.stringify(source);
  return json.includes('/media/') ? JSON.parse(json.replace(UPLOAD_URL, current)) : source;
}
