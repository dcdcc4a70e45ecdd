import { posix } from 'node:path';
import type { Archive, ArchiveFile } from '../../archive/archive.js';

export const MARKDOWN_FILE = /\.(md|markdown|mdown|mkdn?|mdx)$/i;
/** With Pelican's reStructuredText. */
export const POST_FILE = new RegExp(`${MARKDOWN_FILE.source}|\\.rst$`, 'i');
export const ABOUT_THE_PROJECT =
  /(^|\/)(readme|licen[cs]e|changelog|contributing|code_of_conduct|claude|agents)\.\w+$/i;
/** How many files are opened to tell whose they are. */
export const SAMPLED_FILES = 50;

export type Generator = 'hugo' | 'jekyll' | 'eleventy' | 'hexo' | 'zola' | 'astro' | 'pelican';

export interface Layout {
  generator: Generator | undefined;
  /** The folder with the generator's settings, or else the one that holds everything. Empty or ending in a slash. */
  root: string;
  /** Where the posts' paths start. */
  content: string;
}

/** Each generator's settings file, and the folder beside it that has to hold Markdown: the names are common ones. */
const CONFIGS: [Generator, name: RegExp, folder: string][] = [
  ['hexo', /(^|\/)_config\.ya?ml$/i, 'source/_posts/'],
  ['jekyll', /(^|\/)_config\.(ya?ml|toml)$/i, '_posts/'],
  ['astro', /(^|\/)astro\.config\.[cm]?[jt]s$/i, ''],
  ['eleventy', /(^|\/)(\.eleventy|eleventy\.config)\.[cm]?[jt]s$/i, ''],
  ['pelican', /(^|\/)pelicanconf\.py$/i, ''],
  ['zola', /(^|\/)zola\.toml$/i, 'content/'],
  ['hugo', /(^|\/)(config\/_default\/)?(hugo|config)\.(toml|ya?ml|json)$/i, 'content/'],
  ['jekyll', /(^|\/)_config\.(ya?ml|toml)$/i, ''],
];

const SECTION = /(?<=^|\/)(posts?|notes|articles|drafts)\/.*/is;

function folderBefore(path: string, pattern: RegExp): string {
  return path.replace(pattern, '$1');
}

export function holdsMarkdown(files: ArchiveFile[], folder: string): boolean {
  return files.some(({ path }) => path.toLowerCase().startsWith(folder.toLowerCase()) && POST_FILE.test(path));
}

/** The settings of a static site generator. A theme's own are not the site's. */
export function findConfig(archive: Archive): { generator: Generator; root: string; file: ArchiveFile } | undefined {
  const found = CONFIGS.flatMap(([generator, pattern, folder]) =>
    archive.matching(pattern).map((file) => ({ generator, file, folder, root: folderBefore(file.path, pattern) })),
  );
  const { files } = archive;
  return found
    .sort((a, b) => a.root.length - b.root.length)
    .find(({ root, folder }) => !/(^|\/)themes\/./i.test(root) && holdsMarkdown(files, root + folder));
}

/** The folders that wrap everything in the archive. */
function commonFolder(files: ArchiveFile[]): string {
  let folder = files[0]?.path.replace(/[^/]*$/, '') ?? '';
  for (const { path } of files) while (!path.startsWith(folder)) folder = folder.replace(/[^/]*\/$/, '');
  return folder;
}

export function holdsSections(files: ArchiveFile[], folder: string): boolean {
  return files.some(({ path }) => /\/(?!_?index\.)/i.test(path.slice(folder.length)));
}

/** Pelican's usual Makefile names the folder, where its settings do not. */
export function pelicanContent(files: ArchiveFile[], root: string, stated: string): string {
  const folders = [...(stated ? [stated] : []), 'content', ''].map(
    (name) => root + posix.join('/', name, '/').slice(1),
  );
  return folders.find((folder) => holdsMarkdown(files, folder)) ?? root;
}

/** With no settings file, the folders' names still tell. */
export function guessLayout(archive: Archive, files: ArchiveFile[]): Layout {
  for (const [generator, pattern, content] of [
    ['hexo', /(^|\/)source\/_posts\/.*/is, 'source/'],
    ['jekyll', /(^|\/)_(posts|drafts)\/.*/is, ''],
    ['hugo', /(^|\/)content\/.*/is, 'content/'],
  ] as const) {
    const file = files.find(({ path }) => pattern.test(path));
    const root = file && folderBefore(file.path, pattern);
    // Octopress has a `source` too, and is Jekyll.
    if (root === undefined || (generator === 'hexo' && archive.matching(/(^|\/)source\/_layouts\//).length > 0))
      continue;
    if (content) return { generator, root, content: root + content };
    // Jekyll allows `category/_posts/`.
    const wrapping = commonFolder(archive.files);
    const top = wrapping.length < root.length ? wrapping : root;
    return { generator, root: top, content: top };
  }
  const root = commonFolder(archive.files);
  // A folder called `posts` is a section of the blog, not its wrapping. One called `blog` may be either.
  const section = holdsSections(files, root) ? SECTION : new RegExp(`${SECTION.source}|(?<=^|/)blog/$`, 'is');
  return { generator: undefined, root, content: root.replace(section, '') };
}
