import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { pack } from 'tar-stream';
import { ZipFile } from 'yazl';
import { everyNote } from '../../../dist/core/notes/listing/owner-lists.js';
import { importPath } from '../../../dist/operations/transfer/pipeline/import.js';
import { tempFolder } from '../../support/folders.js';

export async function zipOf(files, options) {
  const zip = new ZipFile();
  for (const [name, data] of Object.entries(files)) zip.addBuffer(Buffer.from(data), name, options);
  zip.end();
  return Buffer.concat(await zip.outputStream.toArray());
}

/** A value that is a plain object is the entry's header, for links and the like. */
export async function tarOf(files) {
  const tar = pack();
  for (const [name, data] of Object.entries(files)) {
    if (data.type) tar.entry({ name, ...data });
    else tar.entry({ name }, data);
  }
  tar.finalize();
  const chunks = [];
  for await (const chunk of tar) chunks.push(chunk);
  return Buffer.concat(chunks);
}

export const PACKERS = { zip: zipOf, tar: tarOf, 'tar.gz': async (files) => gzipSync(await tarOf(files)) };

/** Writes `{ path: data }` into a new folder, and returns that. */
export function folderOf(t, files) {
  const folder = tempFolder(t);
  for (const [name, data] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), data);
  }
  return folder;
}

export function fileOf(t, name, data) {
  return join(folderOf(t, { [name]: data }), name);
}

export function notesOf({ context }) {
  return [...everyNote(context.db)];
}

/** Imports files as a folder. `note(text)` is the one note whose title or text has that in it. */
export async function importFiles(t, site, files, options) {
  const summary = await importPath(site.context, folderOf(t, files), options);
  const notes = notesOf(site);
  const note = (text) => {
    const found = notes.filter((candidate) => `${candidate.title} ${candidate.text}`.includes(text));
    if (found.length !== 1) throw new Error(`${found.length} notes have "${text}": ${JSON.stringify(summary)}`);
    return found[0];
  };
  return { summary, notes, note };
}

export function counts({ imported, skipped, failed }) {
  return { imported, skipped, failed };
}
