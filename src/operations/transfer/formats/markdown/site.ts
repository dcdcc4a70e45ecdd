import { posix } from 'node:path';
import { isWebUrl } from '../../../../base/http/urls.js';
import type { Value } from '../../../../core/notes/properties.js';
import type { ArchiveFile } from '../../archive/archive.js';
import { FilesByName } from '../../archive/by-name.js';
import { MEDIA_FILE } from '../../links.js';
import { zoneNamed } from '../../old-address.js';
import type { Reading } from '../../reading.js';
import { peekText, readText } from '../../text/decode.js';
import { parseData, type Syntax } from '../../text/front-matter.js';
import { hasBareHeader } from '../../text/header.js';
import { Fields } from './fields.js';
import { findConfig, guessLayout, holdsSections, type Layout, pelicanContent, SAMPLED_FILES } from './layout.js';
import { readSettings } from './pelican/settings.js';
import { addressIn, astroRoutes, eleventyFolders, literalIn, sourceOf } from './programs.js';

/** The folder of Markdown files as a whole, and how its generator was set up. */
export interface Site extends Layout {
  /** Whether posts have folders of their own, which makes pages of the files beside those. */
  hasSections: boolean;
  /** Undefined where the settings file is not here. Otherwise its text, if it is a program. */
  program?: string;
  config: Fields;
  /** Its former address with no trailing slash, or empty. */
  url: string;
  /** The same, but only from a settings file that is data. Posts' keys hold it, so it can never be told another way. */
  statedUrl: string;
  basePath: string;
  timeZone?: string;
  /** The pattern that the owner gave. */
  permalink?: string;
  /** Paths from the root that the generator leaves out, each ending in a slash. */
  ignored: string[];
  /** Astro's: see `astroRoutes`. */
  routes: Map<string, string>;
  /** What a folder's files share: Hugo's `cascade`, Jekyll's `defaults`, Eleventy's data files. */
  shared: Map<string, Value[]>;
  byName: FilesByName;
  /** By folder: the pictures and recordings in it. */
  media: Map<string, string[]>;
}

export async function readDataFile(reading: Reading, file: ArchiveFile): Promise<Value | undefined> {
  const syntax = posix.extname(file.path).slice(1).toLowerCase().replace('yml', 'yaml') as Syntax;
  return reading.inFile(file, async () => parseData(syntax, await readText(reading, file)));
}

async function layoutOf(
  reading: Reading,
  found: NonNullable<ReturnType<typeof findConfig>>,
  config: Fields,
  program: string,
): Promise<Layout & { ignored?: string[] }> {
  const { generator, root, file } = found;
  if (generator === 'eleventy') return { generator, root, ...(await eleventyFolders(reading, root, program)) };
  if (generator === 'astro') return { generator, root, content: `${root}src/` };
  if (generator === 'pelican')
    return { generator, root, content: pelicanContent(reading.archive.files, root, config.text('PATH')) };
  if (generator === 'jekyll') return { generator, root, content: root };
  // Octopress is Jekyll with Hexo's folders, and Zola's settings have the name of Hugo's.
  if (generator === 'hexo')
    return { generator: config.text('source') ? 'jekyll' : generator, root, content: `${root}source/` };
  const isZola = generator === 'zola' || /^base_url\s*=/m.test(await peekText(file));
  return { generator: isZola ? 'zola' : generator, root, content: `${root}content/` };
}

/** Pelican's folders have the names of Hugo's, but its files have no fences. */
async function guessedLayout({ archive }: Reading, files: ArchiveFile[]): Promise<Layout> {
  const layout = guessLayout(archive, files);
  if (layout.generator && layout.generator !== 'hugo') return layout;
  const sample = files.filter(({ path }) => path.startsWith(layout.content)).slice(0, SAMPLED_FILES);
  const openings = await Promise.all(sample.map(peekText));
  const bare = openings.filter((text) => hasBareHeader(text) && !/^published_date:/im.test(text));
  const fenced = openings.filter((text) => /^\s*(---|\+\+\+)/.test(text));
  if (bare.length <= fenced.length) return layout;
  return { ...layout, generator: 'pelican', content: layout.generator ? layout.content : layout.root };
}

function mediaByFolder(files: ArchiveFile[]): Site['media'] {
  const media: Site['media'] = new Map();
  for (const { path } of files) media.get(posix.dirname(path))?.push(path) ?? media.set(posix.dirname(path), [path]);
  return media;
}

export async function readSite(reading: Reading, files: ArchiveFile[]): Promise<Site> {
  const found = findConfig(reading.archive);
  const isProgram = found?.generator === 'eleventy' || found?.generator === 'astro';
  const program = isProgram ? await sourceOf(found.file) : '';
  const readConfig = found?.generator === 'pelican' ? readSettings : readDataFile;
  const config = new Fields(found && !isProgram ? await readConfig(reading, found.file) : {});
  const layout: Layout & { ignored?: string[] } = found
    ? await layoutOf(reading, found, config, program)
    : await guessedLayout(reading, files);
  const { generator, root, content } = layout;

  const webUrl = (text: string): string => (isWebUrl(text) ? text.replace(/\/$/, '') : '');
  const written =
    (generator === 'jekyll' || generator === 'hexo' ? config.text('url') : '').replace(/\/$/, '') +
    config.text(generator === 'pelican' ? 'SITEURL' : 'baseURL');
  const statedUrl = webUrl(written);
  const prefix = config.text('root') || literalIn(program, 'pathPrefix|base') || written;
  const ownPath = statedUrl && new URL(statedUrl).pathname.replace(/\/$/, '');
  const basePath = ownPath || (/^\/[\w/.~-]*$/.test(prefix) ? prefix.replace(/\/$/, '') : '');
  const other = reading.permalink?.origin || (statedUrl ? '' : webUrl(await addressIn(reading, root, program)));
  return {
    ...layout,
    hasSections: holdsSections(files, content),
    program: found && program,
    config,
    url: other ? new URL(other).origin + basePath : statedUrl,
    statedUrl,
    basePath,
    timeZone: zoneNamed(config.text('timeZone')),
    permalink: reading.permalink?.pattern,
    ignored: layout.ignored ?? config.list('exclude').map((name) => `${String(name).replace(/^\/|\/$/g, '')}/`),
    routes: generator === 'astro' ? await astroRoutes(reading, content) : new Map(),
    shared: new Map(),
    media: mediaByFolder(reading.archive.matching(MEDIA_FILE)),
    byName: new FilesByName(reading.archive),
  };
}
