import type { Properties, Value, ValueObject } from '../../core/notes/properties.js';
import { withAltTexts } from './alt-text.js';
import { channelIn } from './channels.js';
import { single } from './parameters.js';

/** These say what a note is and where it goes, so they last as long as it does. */
const STORED_COMMANDS = ['mp-channel', 'mp-syndicate-to'];

/** Instructions to the server, which are not stored. Old Quill accounts send `slug` for `mp-slug`. */
function isCommand(name: string): boolean {
  return (name.startsWith('mp-') && !STORED_COMMANDS.includes(name)) || name === 'slug' || name === 'access_token';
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
  const channel = channelIn(lists.get('mp-channel') ?? []);
  if (channel) lists.set('mp-channel', channel === 'pages' ? [channel] : []);
  else lists.delete('mp-channel');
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

/** The commands that are stored, where a client has sent them beside the properties and not among them. */
export function commandsIn(body: ValueObject): Map<string, Value[]> {
  const sent = Object.entries(body).filter(([name]) => STORED_COMMANDS.includes(name.replace(/\[\]$/, '')));
  return listsOf(Object.fromEntries(sent));
}

export function propertiesOf(lists: Map<string, Value[]>): Properties {
  return Object.fromEntries([...lists].filter(([, values]) => values.length > 0));
}
