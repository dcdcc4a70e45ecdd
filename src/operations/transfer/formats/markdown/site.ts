import { posix } from 'node:path';
import { IANAZone } from 'luxon';
import { isWebUrl } from '../../../../base/http/urls.js';
import type { Value } from '../../../../core/notes/properties.js';
import type { Archive, ArchiveFile } from '../../archive/archive.js';
import type { Reading } from '../../reading.js';
import { readText } from '../../text/decode.js';
import { parseData, type Syntax } from '../../text/front-matter.js';
import { Fields } from './fields.js';

export const MARKDOWN_FILE = /\.(md|markdown|mdown|mkdn?|mdx)$/i;

/** The folder of Markdown files as a whole, and how its generator was set up. */
export interface Site {
  generator: 'hugo' | 'jekyll' | 'eleventy' | undefined;
  /** The folder with the generator's settings, or else the one that holds everything. Empty or ending in a slash. */
  root: string;
  /** Where the posts' paths start. */
  content: string;
  /** Whether posts have folders of their own, which makes pages of the files beside those. */
  hasSections: boolean;
  config: Fields;
  /** Its former address with no trailing slash, or empty. */
  url: string;
  basePath: string;
  timeZone?: string;
  /** What a folder's files share: Hugo's `cascade`, Jekyll's `defaults`, Eleventy's data files. */
  shared: Map<string, Value[]>;
}

const CONFIGS: [Site['generator'], RegExp][] = [
  ['jekyll', /(^|\/)_config\.(ya?ml|toml)$/i],
  ['eleventy', /(^|\/)(\.eleventy|eleventy\.config)\.[cm]?[jt]s$/i],
  ['hugo', /(^|\/)(config\/_default\/)?(hugo|config)\.(toml|ya?ml|json)$/i],
];

const SECTION = /(?<=^|\/)(posts?|notes|articles|drafts)\/.*/is;

function folderBefore(path: string, pattern: RegExp): string {
  return path.replace(pattern, '$1');
}

/** The settings of a static site generator. Hugo's have such a common name that `content/` has to be beside them. */
export function findConfig(
  archive: Archive,
): { generator: Site['generator']; root: string; file: ArchiveFile } | undefined {
  const found = CONFIGS.flatMap(([generator, pattern]) =>
    archive.matching(pattern).map((file) => ({ generator, file, root: folderBefore(file.path, pattern) })),
  );
  const holds = (folder: string): boolean =>
    archive.files.some(({ path }) => path.toLowerCase().startsWith(folder.toLowerCase()) && MARKDOWN_FILE.test(path));
  return found
    .sort((a, b) => a.root.length - b.root.length)
    .find(({ generator, root }) => holds(generator === 'hugo' ? `${root}content/` : root));
}

/** The folders that wrap everything in the archive. */
function commonFolder(files: ArchiveFile[]): string {
  let folder = files[0]?.path.replace(/[^/]*$/, '') ?? '';
  for (const { path } of files) while (!path.startsWith(folder)) folder = folder.replace(/[^/]*\/$/, '');
  return folder;
}

export async function readDataFile(reading: Reading, file: ArchiveFile): Promise<Value | undefined> {
  const syntax = posix.extname(file.path).slice(1).toLowerCase().replace('yml', 'yaml') as Syntax;
  return reading.inFile(file, async () => parseData(syntax, await readText(reading, file)));
}

/** With no settings file, the folders' names still tell. */
function guessLayout(archive: Archive, files: ArchiveFile[]): Pick<Site, 'generator' | 'root' | 'content'> {
  for (const [generator, pattern] of [
    ['jekyll', /(^|\/)_(posts|drafts)\/.*/is],
    ['hugo', /(^|\/)content\/.*/is],
  ] as const) {
    const file = files.find(({ path }) => pattern.test(path));
    const root = file && folderBefore(file.path, pattern);
    if (root === undefined) continue;
    if (generator === 'hugo') return { generator, root, content: `${root}content/` };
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

function holdsSections(files: ArchiveFile[], folder: string): boolean {
  return files.some(({ path }) => /\/(?!_?index\.)/i.test(path.slice(folder.length)));
}

export async function readSite(reading: Reading, files: ArchiveFile[]): Promise<Site> {
  const found = findConfig(reading.archive);
  const config = new Fields(found && found.generator !== 'eleventy' ? await readDataFile(reading, found.file) : {});
  const hasContent =
    found && files.some(({ path }) => path.toLowerCase().startsWith(`${found.root.toLowerCase()}content/`));
  const source = found?.generator === 'eleventy' && files.some(({ path }) => path.startsWith(`${found.root}src/`));
  const content = hasContent && found.generator !== 'jekyll' ? 'content/' : source ? 'src/' : '';
  const layout = found
    ? { generator: found.generator, root: found.root, content: found.root + content }
    : guessLayout(reading.archive, files);

  const written = (layout.generator === 'jekyll' ? config.text('url') : '').replace(/\/$/, '') + config.text('baseURL');
  const url = isWebUrl(written) ? written.replace(/\/$/, '') : '';
  const basePath = (url ? new URL(url).pathname : written.startsWith('/') ? written : '').replace(/\/$/, '');
  const timeZone = IANAZone.isValidZone(config.text('timeZone')) ? config.text('timeZone') : undefined;
  const hasSections = holdsSections(files, layout.content);
  return { ...layout, hasSections, config, url, basePath, timeZone, shared: new Map() };
}
