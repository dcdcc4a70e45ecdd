import { textOf } from '../../../../core/notes/properties.js';
import type { Fields } from './fields.js';
import type { Site } from './site.js';

/** Jekyll parts a line of tags at its spaces. */
export function termsOf(site: Site, fields: Fields, name: string): string[] {
  const value = fields.get(name) ?? fields.inside('taxonomies').get(name);
  const separator = site.generator === 'jekyll' && name.endsWith('s') && !textOf(value).includes(',') ? /\s+/ : ',';
  const terms = typeof value === 'string' ? value.split(separator) : [value ?? []].flat(2).map(textOf);
  return terms.map((term) => term.trim()).filter(Boolean);
}
