import type { Context } from '../../base/context.js';
import type { Db } from '../../base/db/db.js';
import { noteRoute, percentDecode } from '../../base/http/urls.js';
import type { Note } from './note.js';
import { type Addressed, permalinkRoute, RESERVED_SLUGS } from './permalinks.js';
import { findNote, findNoteBySlug } from './store.js';

/** One spelling for each path: decoded, NFC, with no trailing slash or `index.html`. A query is kept. */
function canonicalPath(written: string): string {
  return percentDecode(written)
    .normalize('NFC')
    .replace(/(?<=[^/])\/+(index\.html)?$/, '');
}

/** Makes a percent-encoded path, such as `/2024/03/tea/` or `/?p=7`, lead to a note. The first claim stands. */
export function addRedirect(db: Db, path: string, noteId: number): void {
  db.run('INSERT OR IGNORE INTO redirects (path, note_id) VALUES (?, ?)', canonicalPath(path), noteId);
}

/** Keeps a note's former address alive when its slug changes, or when it becomes a page or stops being one. */
export function movePermalink(db: Db, before: Note, after: Note): void {
  if (permalinkRoute(before) === permalinkRoute(after)) return;
  const sql = 'DELETE FROM redirects WHERE note_id = ? AND path IN (?, ?)';
  db.run(sql, after.id, `/notes/${after.slug}`, canonicalPath(permalinkRoute(after)));
  if (before.postType === 'page') addRedirect(db, permalinkRoute(before), after.id);
  // A page also answers under /notes/.
  if (before.slug !== after.slug) addRedirect(db, noteRoute(before.slug), after.id);
}

/** The paths that redirect to a note, in the form that `addRedirect` takes. */
export function redirectsTo(db: Db, noteId: number): string[] {
  const rows = db.all<{ path: string }>('SELECT path FROM redirects WHERE note_id = ? ORDER BY path', noteId);
  return rows.map(({ path }) => encodeURI(path));
}

/** A former address stays taken, so that an old link never leads to another note. */
export function isSlugTaken(db: Db, { slug, postType }: Addressed, exceptNoteId = 0): boolean {
  const isPage = postType === 'page';
  if (isPage && RESERVED_SLUGS.has(slug)) return true;
  const sql = `SELECT 1 FROM notes WHERE slug = :slug AND id <> :id
    UNION ALL SELECT 1 FROM redirects WHERE path IN ('/notes/' || :slug, :page) AND note_id <> :id`;
  return db.get(sql, { slug, page: isPage ? `/${slug}` : null, id: exceptNoteId }) !== undefined;
}

/** The note, in any state, that a route names by its slug, a former slug or a path of an imported blog. */
export function findNoteByRoute({ db, urls }: Pick<Context, 'db' | 'urls'>, route: string): Note | undefined {
  const path = route.replace(/\?.*/s, '');
  const [, folder, slug] = /^(\/notes)?\/([^/]+)$/.exec(canonicalPath(path)) ?? [];
  const note = slug === undefined ? undefined : findNoteBySlug(db, slug);
  if (note && (folder || note.postType === 'page')) return note;
  // An imported path may or may not begin with the path that this site is under.
  for (const candidate of new Set([route, path, urls.path(route), urls.path(path)])) {
    const row = db.get<{ id: number }>('SELECT note_id AS id FROM redirects WHERE path = ?', canonicalPath(candidate));
    if (row) return findNote(db, row.id);
  }
  return undefined;
}

/** The same for an absolute URL, percent-encoded or not. */
export function findNoteByUrl(site: Pick<Context, 'db' | 'urls'>, url: string): Note | undefined {
  const route = site.urls.routeOf(url);
  return route === undefined ? undefined : findNoteByRoute(site, route);
}
