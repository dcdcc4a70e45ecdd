import { firstText, isObject, type Properties, textOf, valuesOf } from '../../../core/notes/properties.js';
import { plainLine } from '../../../protocols/feeds/reading/plain.js';

const NOT_LETTERS = /[^\p{L}\p{N}]+/gu;

export function titleLetters(properties: Properties): string {
  return plainLine(firstText(properties, 'name')).replace(NOT_LETTERS, '');
}

/** Without pictures, links' addresses, tags and line ends, which depend on how the post came. */
export function textLetters(properties: Properties): string {
  const [content] = valuesOf(properties, 'content');
  return textOf(isObject(content) ? content.html : content)
    .slice(0, 10_000)
    .replace(/!\[[^[\]]*\]\([^()]*\)|\]\([^()]*\)|<figure>.*?<\/figure>|<[^<>]*>|\{[^{}]*\}/g, '')
    .replace(NOT_LETTERS, '');
}
