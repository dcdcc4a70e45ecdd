import { constants, copyFileSync, mkdirSync, readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Context } from '../../../base/context.js';
import { codeOf, messageOf, UserError } from '../../../base/errors.js';
import { LIST_FILES } from '../following/writing.js';
import { exportEntries } from './entries.js';

export interface Exported {
  notes: number;
  media: number;
  /** Media files that the database lists and the disk lacks. */
  missing: string[];
}

function writeEntries(context: Context, folder: string): Exported {
  const exported: Exported = { notes: 0, media: 0, missing: [] };
  for (const entry of exportEntries(context)) {
    if (entry.kind === 'missing') {
      exported.missing.push(entry.path);
      continue;
    }
    const path = join(folder, entry.path);
    mkdirSync(dirname(path), { recursive: true });
    if ('text' in entry) writeFileSync(path, entry.text, { flag: 'wx' });
    else copyFileSync(entry.location, path, constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE);
    utimesSync(path, new Date(), new Date(entry.modifiedAt));
    if (entry.kind === 'note' || entry.kind === 'media') exported[entry.kind === 'note' ? 'notes' : 'media']++;
  }
  return exported;
}

/** Writes an export into a folder that is new or empty. One that fails is taken away again. */
export function exportToFolder(context: Context, folder: string): Exported {
  let isOurs = false;
  try {
    // It holds private notes.
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    isOurs = readdirSync(folder).every((name) => name === '.DS_Store');
    if (!isOurs)
      throw new UserError(`${folder} is not empty. Give a new or empty folder, so that nothing is mixed up.`);
    return writeEntries(context, folder);
  } catch (error) {
    if (isOurs)
      for (const name of ['notes', 'media', 'posters', 'cards', ...LIST_FILES.map((file) => file.name)])
        rmSync(join(folder, name), { recursive: true, force: true });
    if (!isOurs && codeOf(error) === 'EEXIST') throw new UserError(`${folder} is a file. Give a new or empty folder.`);
    if (/^E[A-Z]+$/.test(codeOf(error))) throw new UserError(`The export could not be written: ${messageOf(error)}.`);
    throw error;
  }
}
