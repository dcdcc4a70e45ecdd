import type { Context } from '../../base/context.js';
import { InvalidInput } from '../../base/errors.js';
import { shorten } from '../../base/text.js';
import { MEDIA_KINDS, type Note } from '../../core/notes/note.js';
import { isObject, type Properties, urlOf, type ValueObject, valuesOf } from '../../core/notes/properties.js';
import type { NewNote } from '../../core/notes/writing/changes.js';
import { createNote } from '../../core/notes/writing/publishing.js';
import { numberAltTexts } from './alt-text.js';
import { groupFields } from './brackets.js';
import { single } from './parameters.js';
import { listsOf, propertiesOf, slugIn } from './properties.js';
import { allows, requirePermission } from './scopes.js';
import type { Submission } from './submission.js';
import type { Field } from './urlencoded.js';

function noteOf(type: string, members: ValueObject, slug = ''): NewNote {
  return {
    type: `h-${type.toLowerCase().replace(/^h-/, '') || 'entry'}`,
    properties: propertiesOf(listsOf(members)),
    slug: slugIn(members) || slug,
  };
}

function fromJson(body: ValueObject): NewNote {
  const { type = [], properties } = body;
  if (!isObject(properties)) {
    const example = '{"type":["h-entry"],"properties":{"content":["Hello"]}}';
    throw new InvalidInput('properties', `"properties" must be an object, as in ${example}.`);
  }
  return noteOf(single({ type: [type].flat().slice(0, 1) }, 'type'), properties, slugIn(body));
}

function fromForm(fields: Field[]): NewNote {
  const form = groupFields(numberAltTexts(fields));
  const properties = form.properties?.[0];
  // What a script gets when it form-encodes the JSON syntax.
  if (isObject(properties)) return fromJson({ ...form, properties });
  const { h: _type, action: _action, ...members } = form;
  return noteOf(single(form, 'h'), members);
}

/** A bare file name, as from `curl -F photo=a.jpg` without its `@`, would be published as a broken image. */
function checkMediaAddresses(properties: Properties): void {
  for (const kind of MEDIA_KINDS) {
    const name = valuesOf(properties, kind)
      .map(urlOf)
      .find((url) => /^[^/:]+\.\w{3,4}$/.test(url));
    if (name)
      throw new InvalidInput(kind, `"${kind}" is only the name "${shorten(name, 60)}". Send the file or its URL.`);
  }
}

export async function create(context: Context, { scopes, body, fields, uploads }: Submission): Promise<Note> {
  requirePermission(scopes, 'create');
  const read = (): NewNote => {
    const note = fields ? fromForm(fields) : fromJson(body);
    checkMediaAddresses(note.properties);
    if (!allows(scopes, 'publish')) note.properties['post-status'] = ['draft'];
    return note;
  };
  if (uploads.length === 0) return createNote(context, read());
  const { createWithFiles } = await import('./create-with-files.js');
  return createWithFiles(context, uploads, read);
}
