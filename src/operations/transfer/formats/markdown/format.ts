import type { Archive, ArchiveFile } from '../../archive/archive.js';
import type { Outcome, Reading } from '../../reading.js';
import { readText } from '../../text/decode.js';
import { hasBareHeader } from '../../text/header.js';
import type { Format } from '../format.js';
import { MANIFEST } from '../starpunk/manifest.js';
import { isNoteFile, readNoteFile } from '../starpunk/note-file.js';
import { documentOf } from './document.js';
import { readSharedValues } from './folder-defaults.js';
import { ABOUT_THE_PROJECT, findConfig, MARKDOWN_FILE, POST_FILE } from './layout.js';
import { kindOf } from './pelican/settings.js';
import { readPost } from './post.js';
import { readSite, type Site } from './site.js';

const NOT_CONTENT =
  /(^|\/)(\.[^/]*|_site|_includes|_layouts|_data|_sass|archetypes)\/|^(scaffolds|templates|themes|vendor|layouts|public)\//i;

const OTHER_PAGE = /\.(html?|njk|liquid|webc|astro|rst|adoc|asciidoc|org|textile|ipynb|rmd)$/i;

function markdownFiles(archive: Archive): ArchiveFile[] {
  if (findConfig(archive)?.generator === 'pelican') return archive.matching(POST_FILE);
  // Jekyll takes posts in HTML too, which Markdown passes through.
  const files = [...archive.matching(MARKDOWN_FILE), ...archive.matching(/(^|\/)_(posts|drafts)\/.*\.html?$/i)];
  return files.some(({ path }) => !ABOUT_THE_PROJECT.test(path)) ? files : [];
}

/** The folders that hold other pages than their `_index.md`, which then only lists those. */
function listFolders(files: ArchiveFile[]): Set<string> {
  const folders = new Set<string>();
  for (const { path } of files) {
    const own = path.replace(/\/_index[^/]*$/i, '');
    for (let end = own.indexOf('/'); end >= 0; end = own.indexOf('/', end + 1)) folders.add(own.slice(0, end + 1));
  }
  return folders;
}

/** The generator would not have made a page of it, or only a list. */
function isOutsideContent(
  { generator, root, content, ignored, config }: Site,
  { path }: ArchiveFile,
  lists: Set<string>,
): boolean {
  const [inside, inContent] = [path.slice(root.length), path.slice(content.length)];
  if (generator === 'pelican')
    return (
      !path.startsWith(content) || NOT_CONTENT.test(inside) || /^output\//.test(inside) || !kindOf(config, inContent)
    );
  const isList = /(^|\/)_index(\.[a-z-]+)?\.\w+$/i.test(path) && (!generator || lists.has(path.replace(/[^/]*$/, '')));
  if (isList || NOT_CONTENT.test(inside) || /(^|\/)404\.\w+$/i.test(inside)) return true;
  if (ignored.some((name) => `${inside}/`.startsWith(name))) return true;
  if (
    generator === 'astro' &&
    (!/^(content|data|pages|blog|posts)\//.test(inContent) || /(^|\/)_[^/]*$|^pages\/(.*\/)?_/.test(inContent))
  )
    return true;
  if (generator === 'hexo' && /(^|\/)_(?!(posts|drafts)\/)/.test(inContent)) return true;
  return (
    generator !== undefined &&
    (/^(pages\/)?_?index\.\w+$/i.test(inContent) || !path.toLowerCase().startsWith(content.toLowerCase()))
  );
}

async function readFile(reading: Reading, site: Site, file: ArchiveFile): Promise<Outcome> {
  const text = await readText(reading, file);
  if (text.trim() === '' && site.generator) return 'notAPost';
  if (site.generator === 'pelican' && ABOUT_THE_PROJECT.test(file.path) && !hasBareHeader(text)) return 'notAPost';
  const document = documentOf(reading.report, site, file, text);
  if (isNoteFile(document)) {
    reading.report.notice(`These are StarPunk's notes without their ${MANIFEST}, so no media or settings come in.`);
    return readNoteFile(document);
  }
  if (!document.head) {
    const isJekyllPost = /(^|\/)_[^/]+\//.test(file.path.slice(site.root.length));
    if (ABOUT_THE_PROJECT.test(file.path) || (site.generator === 'jekyll' && !isJekyllPost)) return 'notAPost';
    reading.suggestDrafts('Files with no front matter cannot say whether they were published.');
  }
  return readPost(reading, site, file, document, text);
}

export const markdown: Format = {
  name: 'markdown',
  takesPermalink: true,
  find: async (archive) => markdownFiles(archive),

  async read(reading, files) {
    const site = await readSite(reading, files);
    if (site.generator && site.program === undefined) {
      reading.suggestDrafts(
        "The site's settings file is not here, so the drafts and permalinks that it sets are unknown.",
      );
    }
    await readSharedValues(reading, site);
    const lists = listFolders(files);
    for (const file of files) {
      await reading.take({ file: file.path }, () =>
        isOutsideContent(site, file, lists) ? 'notAPost' : readFile(reading, site, file),
      );
    }
    for (const file of site.generator ? reading.archive.matching(OTHER_PAGE) : []) {
      const name = file.path.slice(site.content.length);
      if (site.generator === 'pelican' && POST_FILE.test(name)) continue;
      if (
        !isOutsideContent(site, file, lists) &&
        !/(^|\/)_|\[|(feed|rss|atom|sitemap|robots)\./i.test(name.replace(/^_posts\/(?!.*\.html?$)/, ''))
      ) {
        reading.report.tally('Only Markdown is read, so write these pages again if you need them', name);
      }
    }
    return undefined;
  },
};
