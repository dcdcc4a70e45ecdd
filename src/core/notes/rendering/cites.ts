import { oneLine } from '../../../base/text.js';
import { isObject, nested, textOf, urlOf, type Value } from '../properties.js';
import { textOfHtml } from '../reading/text.js';

/** Something that a note responds to or tells of. Only `url` is known where it is given as a bare address or name. */
export interface Cite {
  /** Not checked: it may be plain text. */
  url: string;
  name: string;
  author: string;
  excerpt: string;
}

/** Apps nest a whole microformat. Front matter has the flat form, `{ type: 'cite', name, url }`. */
function part(value: Value | undefined, name: string): Value | undefined {
  return nested(value, name) ?? (isObject(value) ? [value[name]].flat()[0] : undefined);
}

function plainText(value: Value | undefined): string {
  const html = isObject(value) && typeof value.html === 'string' ? value.html.slice(0, 5000) : '';
  return oneLine(textOf(value)) || textOfHtml(html);
}

export function citeOf(value: Value): Cite {
  const author = part(value, 'author');
  return {
    url: urlOf(value) || textOf(part(value, 'url')).trim(),
    name: plainText(part(value, 'name')) || plainText(part(value, 'title')),
    author: plainText(part(author, 'name')) || plainText(author),
    excerpt: plainText(part(value, 'summary')) || plainText(part(value, 'content')),
  };
}
