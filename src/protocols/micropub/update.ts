import type { Context } from '../../base/context.js';
import { InvalidInput } from '../../base/errors.js';
import type { Note } from '../../core/notes/note.js';
import { permalinkRoute } from '../../core/notes/permalinks.js';
import { isObject, type Properties, textOf, urlOf, type Value, type ValueObject } from '../../core/notes/properties.js';
import { isDraft } from '../../core/notes/visibility.js';
import { updateNote } from '../../core/notes/writing/publishing.js';
import { checkMediaAddresses, withCurrentAddresses } from './media-addresses.js';
import { commandsIn, listsOf, propertiesOf, slugIn } from './properties.js';
import { requirePermission, type Scopes } from './scopes.js';
import type { Submission } from './submission.js';
import { refuseIfDeleted, targetOf } from './target.js';
import { honour, KEPT_WHEN_BLANK, strayWishes } from './wishes-to-hide.js';

type Lists = Map<string, Value[]>;

interface Changes {
  replace: Lists;
  add: Lists;
  deleteValues: Lists;
  deleteNames: string[];
  /** Sent beside the operations, and applied after them: Micropublish deletes these and sends them again. */
  commands: Lists;
  slug: string;
}

function operation(body: ValueObject, name: string): ValueObject {
  const members = body[name] ?? {};
  // PHP writes an empty object as an empty list.
  if (Array.isArray(members) && members.length === 0) return {};
  if (!isObject(members)) throw new InvalidInput(name, `"${name}" must be an object, as in {"category":["tea"]}.`);
  for (const [property, values] of Object.entries(members)) {
    if (Array.isArray(values) || property.startsWith('mp-')) continue;
    throw new InvalidInput(property, `"${property}" in "${name}" must be an array of values.`);
  }
  return members;
}

function readChanges(body: ValueObject, query: ValueObject): Changes {
  const [replace, add] = [operation(body, 'replace'), operation(body, 'add')];
  const slug = slugIn(replace) || slugIn(add) || slugIn(body);
  const commands = commandsIn(body);
  const wishes = [...strayWishes(replace, [body, query]), ...strayWishes(add, [])];
  if (!slug && commands.size === 0 && wishes.length === 0 && !body.replace && !body.add && !body.delete) {
    throw new InvalidInput('replace', 'An update needs "replace", "add" or "delete".');
  }
  const deleteNames = Array.isArray(body.delete) ? body.delete : [];
  if (!deleteNames.every((name) => typeof name === 'string')) {
    throw new InvalidInput('delete', '"delete" must be a list of property names, or an object of values.');
  }
  const deleteValues = listsOf(Array.isArray(body.delete) ? {} : operation(body, 'delete'));
  const lists = { replace: listsOf(replace), add: listsOf(add) };
  for (const name of KEPT_WHEN_BLANK) {
    if (lists.replace.get(name)?.every((value) => typeof value === 'string' && !value.trim()))
      lists.replace.delete(name);
  }
  honour(lists.replace, wishes);
  // A note is in one channel, so adding one moves it.
  const channel = lists.add.get('mp-channel');
  if (channel) commands.set('mp-channel', channel);
  return { ...lists, deleteValues, deleteNames, commands, slug };
}

/** The same for equal values, in whatever order their keys were written. */
function identityOf(value: Value): string {
  const byKey = ([a]: [string, Value], [b]: [string, Value]): number => (a < b ? -1 : 1);
  if (typeof value !== 'object') return JSON.stringify(textOf(value) || value);
  return JSON.stringify(value, (_key, item) =>
    isObject(item) ? Object.fromEntries(Object.entries(item).sort(byKey)) : item,
  );
}

function applyChanges(context: Context, properties: Properties, changes: Changes): Properties {
  const { replace, add, deleteValues, deleteNames, commands } = changes;
  const identity = (value: Value): string => identityOf(withCurrentAddresses(context, value));
  const lists: Lists = new Map([...Object.entries(properties), ...replace]);
  const append = (name: string, values: Value[]): void => {
    // A request that is sent again after a lost answer must not add its photo twice.
    const present = lists.get(name) ?? [];
    const known = new Set(present.map(identity));
    lists.set(name, present.concat(values.filter((value) => !known.has(identity(value)))));
  };
  for (const [name, values] of add) append(name, values);
  for (const [name, values] of deleteValues) {
    // A photo with an alt text can be named by its URL alone.
    const unwanted = new Set(values.map(identity));
    const isWanted = (value: Value): boolean => !unwanted.has(identity(value)) && !unwanted.has(identity(urlOf(value)));
    lists.set(name, (lists.get(name) ?? []).filter(isWanted));
  }
  for (const name of deleteNames) lists.delete(name);
  for (const [name, values] of commands) {
    if (name === 'mp-channel') lists.set(name, values);
    else append(name, values);
  }
  return propertiesOf(lists);
}

/** The `draft` scope lets an app work on drafts, and leaves publishing them to a token that may publish. */
function checkDraftScope(scopes: Scopes, before: Properties, after: Properties): void {
  if (!isDraft(before)) requirePermission(scopes, 'update', 'Changing a published note');
  else if (!isDraft(after) && scopes.includes('draft')) requirePermission(scopes, 'publish', 'Publishing a draft');
}

export async function update(
  context: Context,
  { scopes, query, body, fields }: Submission,
): Promise<{ note: Note; moved: boolean }> {
  if (!scopes.includes('draft')) requirePermission(scopes, 'update');
  if (fields) throw new InvalidInput('action', 'An update has to be sent as JSON.');
  const changes = readChanges(body, query);
  const target = targetOf(context, body);
  const note = await updateNote(context, target.id, {
    slug: changes.slug,
    properties(current) {
      refuseIfDeleted(current);
      const properties = applyChanges(context, current.properties, changes);
      checkMediaAddresses(properties, current.properties);
      checkDraftScope(scopes, current.properties, properties);
      return properties;
    },
  });
  return { note, moved: permalinkRoute(note) !== permalinkRoute(target) };
}
