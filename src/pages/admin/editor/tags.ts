import { isWebUrl } from '../../../base/http/urls.js';
import { oneLine } from '../../../base/text.js';
import { type Properties, type Value, valuesOf } from '../../../core/notes/properties.js';

/** A URL or an h-card among the categories tags a person. The form does not show those. */
function isTag(value: Value): boolean {
  return (typeof value === 'string' || typeof value === 'number') && !isWebUrl(String(value));
}

function pieces(text: string): string[] {
  return text.split(',').map(oneLine).filter(Boolean);
}

export function tagsText(properties: Properties): string {
  const tags = valuesOf(properties, 'category').filter(isTag);
  return tags.map(String).map(oneLine).filter(Boolean).join(', ');
}

/** The categories for an edited tags field. A tag that the note has stays one tag, even with a comma in it. */
export function categoriesFor(text: string, properties: Properties): Value[] {
  const categories = valuesOf(properties, 'category');
  const known = categories
    .filter(isTag)
    .map((value) => ({ value, parts: pieces(String(value)) }))
    .filter(({ parts }) => parts.length > 0)
    .sort((a, b) => b.parts.length - a.parts.length);
  const byStart = new Map<string | undefined, typeof known>();
  for (const tag of known) byStart.set(tag.parts[0], [...(byStart.get(tag.parts[0]) ?? []), tag]);

  const typed = pieces(text);
  const tags = new Set<Value>();
  for (let at = 0; at < typed.length; ) {
    const kept = byStart.get(typed[at])?.find(({ parts }) => parts.every((part, n) => typed[at + n] === part));
    if (kept) tags.add(kept.value);
    else for (const tag of typed[at]?.split(/(?:^| )#|[，、]/) ?? []) if (tag.trim()) tags.add(tag.trim());
    at += kept?.parts.length ?? 1;
  }
  return [...new Set([...tags, ...categories.filter((value) => !isTag(value))])];
}
