import type { Context } from '../../base/context.js';
import { InvalidInput } from '../../base/errors.js';
import { findNoteByUrl } from '../../core/notes/addresses.js';
import type { Note } from '../../core/notes/note.js';
import type { ValueObject } from '../../core/notes/properties.js';
import { single } from './parameters.js';

/** The note that `url` names, in any state. Micropub has no 404: an unknown note is an invalid request. */
export function targetOf(context: Context, parameters: ValueObject): Note {
  const url = single(parameters, 'url');
  if (!url) throw new InvalidInput('url', '"url" is missing. It has to be the address of the note.');
  const note = findNoteByUrl(context, url);
  if (note) return note;
  throw new InvalidInput('url', `"url" is not the address of a note here. Those begin with ${context.urls.note('')}`);
}

export function refuseIfDeleted(note: Note): void {
  if (note.state === 'deleted') throw new InvalidInput('url', 'The note at "url" is deleted. Undelete it first.');
}
