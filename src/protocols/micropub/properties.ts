import type { Properties, Value, ValueObject } from '../../core/notes/properties.js';
import { withAltTexts } from './alt-text.js';
import { single } from './parameters.js';

/** Instructions to the server, which are never stored. Old Quill accounts send `slug` for `mp-slug`. */
function isCommand(name: string): boolean {
  return name.startsWith('mp-') || name === 'slug' || name === 'access_token';
}

export function slugIn(members: ValueObject): string {
  return single(members, 'mp-slug') || single(members, 'slug');
}

/** Gives each property a list, without the blanks that clients send for empty inputs. A list can end up empty. */
export function listsOf(members: ValueObject): Map<string, Value[]> {
  const lists = new Map<string, Value[]>();
  for (const [written, value] of Object.entries(members)) {
    const name = written.endsWith('[]') ? written.slice(0, -2) : written;
    lists.set(name, (lists.get(name) ?? []).concat(value));
  }
  const photos = lists.get('photo');
  if (photos) lists.set('photo', withAltTexts(photos, lists.get('mp-photo-alt') ?? []));
  for (const [name, values] of lists) {
    if (name === '' || isCommand(name)) lists.delete(name);
    else
      lists.set(
        name,
        values.filter((value) => value !== '' && value !== null),
      );
  }
  return lists;
}

export function propertiesOf(lists: Map<string, Value[]>): Properties {
  return Object.fromEntries([...lists].filter(([, values]) => values.length > 0));
}
