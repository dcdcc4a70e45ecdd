import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Context } from '../../../base/context.js';
import { publicJson } from '../../../base/public-json.js';
import { exportedCards } from '../../../core/cards/exported.js';
import { listSources } from '../../../core/following/store.js';
import { listMedia } from '../../../core/media/store.js';
import { redirectsTo } from '../../../core/notes/addresses.js';
import { everyNote } from '../../../core/notes/listing/owner-lists.js';
import type { Note } from '../../../core/notes/note.js';
import { siteAddresses } from '../../../core/notes/site-addresses.js';
import { generateSlug } from '../../../core/notes/writing/slug.js';
import { findPerson } from '../../../core/people/store.js';
import { exportedResponse } from '../../../core/responses/exported.js';
import { exportedRules } from '../../../core/responses/exported-rules.js';
import { approvedResponses } from '../../../core/responses/store.js';
import { readSiteSettings } from '../../../core/settings/store.js';
import { exportedSource } from '../following/exported.js';
import { LIST_FILES } from '../following/writing.js';
import { EXPORT_VERSION, MANIFEST } from '../formats/starpunk/manifest.js';
import { writeNoteFile } from '../formats/starpunk/note-file.js';

/** One file of an export: text, or a media file to copy. `missing` is one that the database has and the disk lacks. */
export type ExportEntry = { path: string; modifiedAt: number } & (
  | { kind: 'note' | 'card' | 'list' | 'manifest'; text: string }
  | { kind: 'media' | 'missing'; location: string }
);

const MAX_NAME_LENGTH = 80;

/** Lower-case ASCII after a date is safe on every file system. The id keeps apart what had to be changed for that. */
function fileNameOf({ id, slug, publishedAt }: Note): string {
  const day = new Date(publishedAt).toISOString().slice(0, 10);
  const isSafe = /^[a-z\d_-]+$/.test(slug) && slug.length <= MAX_NAME_LENGTH;
  return `notes/${day.slice(0, 4)}/${day}-${isSafe ? slug : `${generateSlug(`note ${slug}`).slice(5) || 'note'}--${id}`}.md`;
}

function fileEntry({ mediaDir }: Context['config'], folder: string, name: string, modifiedAt: number): ExportEntry {
  const location = join(mediaDir, name);
  return { kind: existsSync(location) ? 'media' : 'missing', path: `${folder}/${name}`, modifiedAt, location };
}

/** Reads in batches and holds no lock. Media come after the notes, so that none that a note shows can be too new. */
export function* exportEntries({ config, db, urls }: Context): Generator<ExportEntry> {
  for (const note of everyNote(db)) {
    const mentions = approvedResponses(db, note.id).map((each) =>
      exportedResponse(each, findPerson(db, each.account ?? '')),
    );
    const text = writeNoteFile(note, redirectsTo(db, note.id), mentions);
    yield { kind: 'note', path: fileNameOf(note), modifiedAt: note.updatedAt, text };
  }
  for (let files = listMedia(db, { limit: 100 }); files.length > 0; ) {
    for (const { name, poster, createdAt } of files) {
      yield fileEntry(config, 'media', name, createdAt);
      if (poster) yield fileEntry(config, 'posters', poster.name, createdAt);
    }
    files = listMedia(db, { limit: 100, before: files.at(-1)?.id });
  }
  for (const card of exportedCards(db)) yield { kind: 'card', ...card };
  const sources = listSources(db);
  for (const { name, kind, write } of LIST_FILES) {
    const held = sources.filter((source) => source.kind === kind);
    if (held.length > 0) yield { kind: 'list', path: name, modifiedAt: Date.now(), text: write(held) };
  }
  const manifest = {
    starpunk: EXPORT_VERSION,
    url: urls.home,
    formerUrls: siteAddresses(db).filter((url) => url !== urls.home),
    settings: readSiteSettings(db),
    rules: exportedRules(db),
    following: sources.length > 0 ? sources.map(exportedSource) : undefined,
  };
  yield { kind: 'manifest', path: MANIFEST, modifiedAt: Date.now(), text: `${publicJson(manifest)}\n` };
}
