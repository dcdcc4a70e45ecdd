import { UserError } from '../../../../base/errors.js';
import { listAt, objectAt, textAt } from '../../../../core/notes/json-paths.js';
import type { ValueObject } from '../../../../core/notes/properties.js';
import type { ArchiveFile } from '../../archive/archive.js';
import { readText } from '../../text/decode.js';
import { splitDocument } from '../../text/front-matter.js';
import { parseJson } from '../../text/json.js';
import { type Format, findFiles } from '../format.js';
import { EXPORT_VERSION } from './manifest.js';
import { readNoteFile } from './note-file.js';

function withCamelKeys(settings: ValueObject): ValueObject {
  const camel = (key: string): string => key.replace(/_([a-z])/g, (_whole, letter: string) => letter.toUpperCase());
  return Object.fromEntries(Object.entries(settings).map(([key, value]) => [camel(key), value]));
}

export const starpunk: Format = {
  name: 'starpunk',
  find: (archive) => findFiles(archive, /(^|\/)starpunk\.json$/i, /"starpunk"\s*:/i),

  async read(reading, [file, other]) {
    if (!file) return undefined;
    if (other) throw new UserError(`There are two exports here (${file.path}, ${other.path}). Import one at a time.`);
    const manifest = await reading.inFile(file, async () => parseJson(await readText(reading, file)));
    if (Number(textAt(manifest, 'starpunk')) > EXPORT_VERSION) {
      throw new UserError('This export is from a newer StarPunk. Upgrade this one, and import it again.');
    }
    const root = file.path.replace(/[^/]*$/, '').toLowerCase();
    const under = (folder: string, name: RegExp): ArchiveFile[] =>
      reading.archive.matching(name).filter(({ path }) => path.toLowerCase().startsWith(`${root}${folder}/`));
    for (const note of under('notes', /\.md$/i)) {
      await reading.take({ file: note.path }, async () => readNoteFile(splitDocument(await readText(reading, note))));
    }
    return {
      url: textAt(manifest, 'url'),
      formerUrls: listAt(manifest, 'former_urls').map((url) => textAt(url)),
      settings: withCamelKeys(objectAt(manifest, 'settings')),
      rules: listAt(manifest, 'rules'),
      following: listAt(manifest, 'following'),
      media: under('media', /./),
      posters: under('posters', /\.jpg$/i),
      cards: under('cards', /\.json$/i),
    };
  },
};
