import type { Archive, ArchiveFile } from '../../archive/archive.js';
import type { Outcome, Reading } from '../../reading.js';
import { readText } from '../../text/decode.js';
import { splitDocument } from '../../text/front-matter.js';
import type { Format } from '../format.js';
import { MANIFEST } from '../starpunk/manifest.js';
import { isNoteFile, readNoteFile } from '../starpunk/note-file.js';
import { readSharedValues } from './folder-defaults.js';
import { readPost } from './post.js';
import { findConfig, MARKDOWN_FILE, readSite, type Site } from './site.js';

const ABOUT_THE_PROJECT = /(^|\/)(readme|licen[cs]e|changelog|contributing|code_of_conduct)\.\w+$/i;
const NOT_CONTENT =
  /(^|\/)(\.[^/]*|_site|_includes|_layouts|_data|_sass|archetypes)\/|^(themes|vendor|layouts|public)\//i;

function markdownFiles(archive: Archive): ArchiveFile[] {
  // Jekyll takes posts in HTML too, which Markdown passes through.
  const files = [...archive.matching(MARKDOWN_FILE), ...archive.matching(/(^|\/)_(posts|drafts)\/.*\.html?$/i)];
  return files.some(({ path }) => !ABOUT_THE_PROJECT.test(path)) ? files : [];
}

/** The generator would not have made a page of it. */
function isOutsideContent({ generator, root, content, config }: Site, { path }: ArchiveFile): boolean {
  const inside = path.slice(root.length);
  const excluded = config.list('exclude').map((name) => `${String(name).replace(/^\/|\/$/g, '')}/`);
  return (
    NOT_CONTENT.test(inside) ||
    /(^|\/)(_index(\.[a-z-]+)?|404)\.\w+$/i.test(inside) ||
    (generator !== undefined && /^index\.\w+$/i.test(path.slice(content.length))) ||
    excluded.some((name) => `${inside}/`.startsWith(name)) ||
    (generator !== undefined && !path.toLowerCase().startsWith(content.toLowerCase()))
  );
}

async function readFile(reading: Reading, site: Site, file: ArchiveFile): Promise<Outcome> {
  if (isOutsideContent(site, file)) return 'notAPost';
  const document = splitDocument(await readText(reading, file));
  if (isNoteFile(document)) {
    reading.report.notice(`These are StarPunk's notes without their ${MANIFEST}, so no media or settings come in.`);
    return readNoteFile(document);
  }
  if (!document.head) {
    const isJekyllPost = /(^|\/)_[^/]+\//.test(file.path.slice(site.root.length));
    if (ABOUT_THE_PROJECT.test(file.path) || (site.generator === 'jekyll' && !isJekyllPost)) return 'notAPost';
    reading.suggestDrafts('Files with no front matter cannot say whether they were published.');
  }
  return readPost(reading, site, file, document);
}

export const markdown: Format = {
  name: 'markdown',
  find: async (archive) => markdownFiles(archive),

  async read(reading, files) {
    const site = await readSite(reading, files);
    if (site.generator && !findConfig(reading.archive)) {
      reading.suggestDrafts(
        "The site's settings file is not here, so the drafts and permalinks that it sets are unknown.",
      );
    }
    await readSharedValues(reading, site);
    for (const file of files) await reading.take({ file: file.path }, () => readFile(reading, site, file));
    return undefined;
  },
};
