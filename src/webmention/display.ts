import type { Context } from '../context.js';
import type { SiteSettings } from '../settings/store.js';
/** The markup for a note's approved mentions. It goes inside the note's h-entry. */
export function mentionsHtml(_context: Context, _site: SiteSettings, _noteId: number): string {
  return '';
}
