import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import Database from 'better-sqlite3';
import { listMedia } from '../../dist/core/media/store.js';
import { redirectsTo } from '../../dist/core/notes/addresses.js';
import { everyNote } from '../../dist/core/notes/listing/owner-lists.js';
import { approvedResponses } from '../../dist/core/responses/store.js';
import { readSiteSettings } from '../../dist/core/settings/store.js';
import { tempFolder } from '../support/folders.js';

export const fixture = (name) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));

export function unpacked(t, name) {
  const folder = tempFolder(t);
  execFileSync('tar', ['-xzf', fixture(name), '-C', folder]);
  return folder;
}

/** Loads a dump into a new data folder, and reads its notes with plain SQL. */
export function loadDump(t, release) {
  const DATA_DIR = tempFolder(t);
  // A dump of an FTS5 table writes to the schema table, which is otherwise forbidden.
  const loading = new Database(join(DATA_DIR, 'starpunk.db')).unsafeMode();
  loading.exec(readFileSync(fixture(`${release}.sql`), 'utf8'));
  const stored = loading
    .prepare('SELECT guid, slug, state, published_at, properties FROM notes ORDER BY id')
    .raw()
    .all();
  loading.close();
  return { stored, DATA_DIR };
}

/** All that an export promises to keep. */
export function contentsOf({ context: { db } }) {
  const notes = [...everyNote(db)].map(
    ({ id, guid, slug, state, type, properties, createdAt, updatedAt, deletedAt }) => ({
      facts: [guid, slug, state, type, properties, createdAt, updatedAt, deletedAt],
      redirects: redirectsTo(db, id),
      mentions: approvedResponses(db, id),
    }),
  );
  const media = listMedia(db, { limit: 9 }).map(({ name }) => name);
  return { notes, settings: readSiteSettings(db), media: media.sort() };
}
