import type { Context } from '../../base/context.js';
import { findNoteByUrl } from '../../core/notes/addresses.js';
import type { Note } from '../../core/notes/note.js';

/** The note that a target names, in any state. A link may say http where the site now says https. */
export function findTargetNote(context: Context, target: string): Note | undefined {
  const url = new URL(target);
  if (context.urls.home.startsWith('https:')) url.protocol = 'https:';
  return findNoteByUrl(context, url.href);
}
