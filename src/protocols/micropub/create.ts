import type { Context } from '../../base/context.js';
import { InvalidInput } from '../../base/errors.js';
import type { Note } from '../../core/notes/note.js';
import { isObject, type ValueObject } from '../../core/notes/properties.js';
import type { NewNote } from '../../core/notes/writing/changes.js';
import { createNote } from '../../core/notes/writing/publishing.js';
import { numberAltTexts } from './alt-text.js';
import { groupFields } from './brackets.js';
import { checkMediaAddresses } from './media-addresses.js';
import { single } from './parameters.js';
import { commandsIn, listsOf, propertiesOf, slugIn } from './properties.js';
import { allows, requirePermission } from './scopes.js';
import type { Submission } from './submission.js';
import type { Field } from './urlencoded.js';
import { honour, strayWishes } from './wishes-to-hide.js';

function noteOf(type: string, members: ValueObject, query: ValueObject, body: ValueObject = {}): NewNote {
  const lists = new Map([...commandsIn(body), ...listsOf(members)]);
  honour(lists, strayWishes(members, [body, query]));
  return {
    type: `h-${type.toLowerCase().replace(/^h-/, '') || 'entry'}`,
    properties: propertiesOf(lists),
    slug: slugIn(members) || slugIn(body),
  };
}

function fromJson(body: ValueObject, query: ValueObject): NewNote {
  const { type = [], properties } = body;
  if (!isObject(properties)) {
    const example = '{"type":["h-entry"],"properties":{"content":["Hello"]}}';
    throw new InvalidInput('properties', `"properties" must be an object, as in ${example}.`);
  }
  return noteOf(single({ type: [type].flat().slice(0, 1) }, 'type'), properties, query, body);
}

function fromForm(fields: Field[], query: ValueObject): NewNote {
  const form = groupFields(numberAltTexts(fields));
  const properties = form.properties?.[0];
  // What a script gets when it form-encodes the JSON syntax.
  if (isObject(properties)) return fromJson({ ...form, properties }, query);
  const { h: _type, action: _action, ...members } = form;
  return noteOf(single(form, 'h'), members, query);
}

export async function create(context: Context, { scopes, query, body, fields, uploads }: Submission): Promise<Note> {
  requirePermission(scopes, 'create');
  const read = (): NewNote => {
    const note = fields ? fromForm(fields, query) : fromJson(body, query);
    checkMediaAddresses(note.properties);
    if (!allows(scopes, 'publish')) note.properties['post-status'] = ['draft'];
    return note;
  };
  if (uploads.length === 0) return createNote(context, read());
  const { createWithFiles } = await import('./create-with-files.js');
  return createWithFiles(context, uploads, read);
}
