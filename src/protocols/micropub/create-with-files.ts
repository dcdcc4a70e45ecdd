import type { Context } from '../../base/context.js';
import { InvalidInput } from '../../base/errors.js';
import { isDocument } from '../../core/media/formats.js';
import { type Incoming, prepareMedia } from '../../core/media/incoming.js';
import { deleteMedia, keepMedia } from '../../core/media/library.js';
import type { Note } from '../../core/notes/note.js';
import type { NewNote } from '../../core/notes/writing/changes.js';
import { createNote, previewNote } from '../../core/notes/writing/publishing.js';
import { splitName } from './brackets.js';
import type { Upload } from './multipart-body.js';

const MEDIA_FIELDS = ['photo', 'video', 'audio', 'file'];

/** A file goes where its bytes say, so that a video which was picked as a "photo" still plays. */
function fieldFor(written: string, type: string): string {
  const [name] = splitName(written);
  if (isDocument({ type }) && MEDIA_FIELDS.includes(name)) return 'attachment[]';
  const kind = type.startsWith('image/') ? 'photo' : type.replace(/\/.*/, '');
  // A film that is sent as audio is meant to be heard.
  const fits = name === kind || (name === 'audio' && kind === 'video');
  return fits || !MEDIA_FIELDS.includes(name) ? written : `${kind}[]`;
}

/** `read` gives the note once the uploads' fields hold their URLs. Either all is stored or nothing is. */
export async function createWithFiles(context: Context, uploads: Upload[], read: () => NewNote): Promise<Note> {
  const files = new Map<Incoming, string>();
  for (const upload of uploads) {
    const { field } = upload;
    const file = await prepareMedia(upload);
    files.set(file, field[0]);
    field[0] = fieldFor(field[0], file.type);
    field[1] = context.urls.media(file.name);
  }
  const note = read();
  const source = JSON.stringify(note.properties);
  for (const [file, name] of files)
    if (!source.includes(file.name)) throw new InvalidInput(name, `"${name}" cannot be a file.`);
  await previewNote(context, note);

  const kept: string[] = [];
  try {
    for (const file of files.keys()) kept.push((await keepMedia(context, file)).name);
    return await createNote(context, note);
  } catch (error) {
    await Promise.allSettled(kept.map((name) => deleteMedia(context, name)));
    throw error;
  }
}
