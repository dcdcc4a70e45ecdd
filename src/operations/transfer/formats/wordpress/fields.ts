import { childText, type Element } from '../../../../protocols/feeds/reading/xml.js';

/** The values of one of a post's custom fields. */
export function metaValues({ children }: Element, key: string): string[] {
  const fields = children.filter((child) => child.name === 'wp:postmeta' && childText(child, 'wp:meta_key') === key);
  return fields.map((field) => childText(field, 'wp:meta_value'));
}
