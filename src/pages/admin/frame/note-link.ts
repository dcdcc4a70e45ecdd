import type { Context } from '../../../base/context.js';
import { labelOf } from '../../../core/activity/news.js';
import { permalinkRoute } from '../../../core/notes/permalinks.js';
import { findShownNotes } from '../../../core/notes/store.js';

export interface NoteLink {
  label: string;
  path: string;
}

/** How a list of what others did names one of the owner's notes. */
export function noteLink({ db, urls }: Context, id: number | null | undefined): NoteLink | undefined {
  const [note] = id ? findShownNotes(db, [id]) : [];
  return note && { label: labelOf(note), path: urls.path(permalinkRoute(note)) };
}
