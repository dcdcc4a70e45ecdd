import type { Db } from '../../base/db/db.js';
import { noteRoute } from '../../base/http/urls.js';
import { unescapeHtml } from '../../base/text.js';
import type { Note } from '../../core/notes/note.js';
import { permalinkRoute } from '../../core/notes/permalinks.js';
import { isReachable } from '../../core/notes/visibility.js';
import { MAX_URL_LENGTH } from '../../core/responses/plain-url.js';

export const MAX_TARGETS = 100;

/**
 * The pages on other sites that a note links to, exactly as its page spells them. What it responds to comes first.
 * The site's own links are stored with a marker in place of its address, so they do not match.
 */
export function targetsOf({ html }: Pick<Note, 'html'>): string[] {
  const targets = new Set<string>();
  for (const [, href = ''] of html.matchAll(/<a (?:[^>]* )?href="(https?:\/\/[^"]+)"/g)) {
    const target = unescapeHtml(href);
    if (target.length <= MAX_URL_LENGTH && URL.canParse(target)) targets.add(target);
    if (targets.size === MAX_TARGETS) break;
  }
  return [...targets];
}

export function showsLinkTo(note: Note, target: string): boolean {
  return isReachable(note) && targetsOf(note).includes(target);
}

/** The targets that were ever told of a note, each with the route that the note had then. */
export function notifiedTargets(db: Db, noteId: number): Map<string, string> {
  const sql = 'SELECT target, slug FROM notified_links WHERE note_id = ?';
  const rows = db.all<{ target: string; slug: string }>(sql, noteId);
  // The column holds a page's route, and any other note's slug.
  return new Map(rows.map(({ target, slug }) => [target, slug.startsWith('/') ? slug : noteRoute(slug)]));
}

export function recordNotified(db: Db, note: Note, target: string): void {
  const slug = note.postType === 'page' ? permalinkRoute(note) : note.slug;
  db.run('INSERT INTO notified_links (note_id, target, slug) VALUES (?, ?, ?)', note.id, target, slug);
}

export function forgetNotified(db: Db, noteId: number, target: string): void {
  db.run('DELETE FROM notified_links WHERE note_id = ? AND target = ?', noteId, target);
}
