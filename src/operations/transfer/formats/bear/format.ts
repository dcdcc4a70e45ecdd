import { posix } from 'node:path';
import { listAt } from '../../../../core/notes/json-paths.js';
import { textOf } from '../../../../core/notes/properties.js';
import type { Archive, ArchiveFile } from '../../archive/archive.js';
import { FilesByName } from '../../archive/by-name.js';
import { MAX_WHOLE_BYTES } from '../../limits.js';
import type { Outcome, Reading } from '../../reading.js';
import type { Place } from '../../report.js';
import { parseCsv, type Row } from '../../text/csv.js';
import { peekText, readText } from '../../text/decode.js';
import { splitHeader } from '../../text/header.js';
import { parseJson } from '../../text/json.js';
import { type Format, findFiles } from '../format.js';
import { Fields } from '../markdown/fields.js';
import { markdown } from '../markdown/format.js';
import { formerKeys } from '../markdown/key.js';
import { ABOUT_THE_PROJECT, MARKDOWN_FILE, SAMPLED_FILES } from '../markdown/layout.js';
import { locationOf } from '../markdown/location.js';
import { readPost } from './post.js';

const CSV_OPENING = /^(?=.*published[ _]date).*make[ _]discoverable/im;
const NO_LAYOUT = { generator: undefined, root: '', content: '' };

/** Its header looks like YAML, but no value is ever quoted. */
async function isBearFile(file: ArchiveFile): Promise<boolean> {
  const { values } = splitHeader(await peekText(file));
  return values.has('make_discoverable') || (values.has('is_page') && values.has('published_date'));
}

/** All the Markdown files, where most are Bear's. */
async function markdownFiles(archive: Archive): Promise<ArchiveFile[]> {
  const files = await markdown.find(archive);
  const sample = files.filter(({ path }) => !ABOUT_THE_PROJECT.test(path)).slice(0, SAMPLED_FILES);
  const own = (await Promise.all(sample.map(isBearFile))).filter(Boolean);
  return own.length * 2 >= sample.length ? files : [];
}

async function readFile(reading: Reading, files: FilesByName, file: ArchiveFile, place: Place): Promise<Outcome> {
  const text = await readText(reading, file);
  const { values, body } = splitHeader(text);
  const fields = new Fields(
    { slug: values.has('link') ? '' : posix.parse(file.path).name },
    Object.fromEntries(values),
  );
  const post = readPost(reading, files, { fields, tags: fields.text('tags').split(','), body }, place);
  return { ...post, formerKeys: formerKeys(locationOf(NO_LAYOUT, file.path), text) };
}

function readRow(reading: Reading, files: FilesByName, row: Row, place: Place): Outcome {
  const { title = '', slug = '', content: body = '', all_tags: tags } = row;
  place.post = slug || place.post;
  const entry = { fields: new Fields(row), tags: listAt(parseJson(tags?.trim() || '[]')).map(textOf), body };
  // The same post may have come as a file.
  const asFile = formerKeys(locationOf(NO_LAYOUT, `${slug}.md`), `---\ntitle: ${title}\n---\n${body}`);
  return { ...readPost(reading, files, entry, place), formerKeys: asFile };
}

async function readTable(reading: Reading, files: FilesByName, file: ArchiveFile): Promise<void> {
  const rows = parseCsv(await readText(reading, file, MAX_WHOLE_BYTES), 'make_discoverable');
  for (const [index, row] of rows.entries()) {
    await reading.take({ file: file.path, post: `row ${index + 1}` }, (place) => readRow(reading, files, row, place));
  }
}

export const bear: Format = {
  name: 'bear',
  takesPermalink: true,
  find: async (archive) => [...(await markdownFiles(archive)), ...(await findFiles(archive, /\.csv$/i, CSV_OPENING))],

  async read(reading, found) {
    const files = new FilesByName(reading.archive);
    const others: ArchiveFile[] = [];
    for (const file of found) {
      if (await isBearFile(file))
        await reading.take({ file: file.path }, (place) => readFile(reading, files, file, place));
      else if (!MARKDOWN_FILE.test(file.path) && CSV_OPENING.test(await peekText(file)))
        await reading.inFile(file, () => readTable(reading, files, file));
      else others.push(file);
    }
    return others.length > 0 ? markdown.read(reading, others) : undefined;
  },
};
