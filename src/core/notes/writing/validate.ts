import { InvalidInput, TooLarge } from '../../../base/errors.js';
import { shorten } from '../../../base/text.js';
import { isObject, type Properties, type Value, valuesOf } from '../properties.js';

export const MAX_TEXT_BYTES = 1024 * 1024;
export const MAX_VALUES = 10_000;
export const MAX_DEPTH = 32;

/** These say how or when to publish, and are not something to publish. */
const ABOUT_THE_NOTE = [
  'published',
  'updated',
  'post-status',
  'visibility',
  'location-visibility',
  'sensitive',
  'pinned',
  'comments',
  'mp-channel',
  'mp-syndicate-to',
];

/** Room for the names and small values that come with a full megabyte of content. */
const SLACK_BYTES = 4096;

function checkSize(properties: Properties): void {
  let bytes = 0;
  let count = 0;
  const visit = (name: string, key: string, value: Value, depth: number): void => {
    bytes += Buffer.byteLength(key) + (typeof value === 'string' ? Buffer.byteLength(value) : 0);
    if (bytes > MAX_TEXT_BYTES + SLACK_BYTES)
      throw new TooLarge(name, `"${name}" takes the note past its limit of 1 MB of text.`);
    if (++count > MAX_VALUES) throw new TooLarge(name, `A note can hold at most ${MAX_VALUES} values.`);
    if (typeof value !== 'object' || value === null) return;
    if (depth > MAX_DEPTH) throw new InvalidInput(name, `"${name}" is nested more than ${MAX_DEPTH} levels deep.`);
    for (const [inner, item] of Object.entries(value)) visit(name, Array.isArray(value) ? '' : inner, item, depth + 1);
  };
  for (const [name, values] of Object.entries(properties)) visit(shorten(name, 60), name, values, 0);
}

function isBlank(value: Value): boolean {
  if (isObject(value)) return Object.values(value).every(isBlank);
  return value === null || (typeof value === 'string' && value.trim() === '');
}

/** The checks that every note passes, whether it comes from the editor, an app or an import. */
export function validateNote(type: string, properties: Properties): void {
  if (!/^h-[a-z][a-z\d-]{0,40}$/.test(type)) {
    throw new InvalidInput('type', '"type" must be a microformats type, such as h-entry.');
  }
  checkSize(properties);
  for (const value of valuesOf(properties, 'content')) {
    const text = isObject(value) ? (value.html ?? value.value ?? value.text) : value;
    if (typeof text !== 'string' && typeof text !== 'number') {
      throw new InvalidInput('content', '"content" must be text, or an object with "html".');
    }
  }
  const isEmpty = Object.entries(properties).every(
    ([name, values]) => ABOUT_THE_NOTE.includes(name) || values.every(isBlank),
  );
  if (isEmpty) throw new InvalidInput('content', 'The note is empty: it has no content, photo or link.');
}
