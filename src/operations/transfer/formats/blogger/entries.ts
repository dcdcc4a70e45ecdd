import { named } from '../../../../protocols/feeds/reading/elements.js';
import { childText, type Element } from '../../../../protocols/feeds/reading/xml.js';

/** `post`, `page`, `comment`, `settings` or `template`, as Takeout or the classic export says it. */
export function kindOf(entry: Element): string {
  const kinds = named(entry, 'category').filter(({ attributes }) => attributes.scheme?.endsWith('#kind'));
  return (childText(entry, 'blogger:type') || kinds[0]?.attributes.term?.replace(/.*#/, '') || 'post').toLowerCase();
}

/** Only Takeout states one. */
export function statusOf(entry: Element): string {
  return childText(entry, 'blogger:trashed') ? 'TRASHED' : childText(entry, 'blogger:status').toUpperCase() || 'LIVE';
}

/** The classic export calls a page `page-7`, and Takeout calls it `post-7`. */
export function commonId(id: string): string {
  return id.trim().replace('.page-', '.post-');
}
