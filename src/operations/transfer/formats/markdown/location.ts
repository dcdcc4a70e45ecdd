import { posix } from 'node:path';
import type { Fields } from './fields.js';
import type { Layout } from './layout.js';
import type { Site } from './site.js';

/** What a file's place and name say about its post. */
export interface Location {
  /** From where the site's content starts, without a bundle's own folder. */
  folders: string[];
  /** The file's name without its extension, or the folder's for an `index.md`. */
  stem: string;
  /** The same without a date. */
  name: string;
  /** From the name, or from folders such as `2024/03/05/`. */
  date: string;
  /** It is its folder's `index.md`. */
  isBundle: boolean;
}

export function locationOf(site: Layout, path: string): Location {
  const isInside = path.toLowerCase().startsWith(site.content.toLowerCase());
  const { dir, name: file } = posix.parse(path.slice(isInside ? site.content.length : site.root.length));
  const folders = dir.split('/').filter(Boolean);
  const isBundle = /^_?index(\.[a-z]{2}(-[a-z]+)?)?$/i.test(file);
  // Eleventy also serves `tea/tea.md` at `tea/`.
  if (site.generator === 'eleventy' && folders.at(-1) === file) folders.pop();
  const stem = isBundle ? (folders.pop() ?? (site.generator ? file : posix.basename(site.content) || file)) : file;
  const [, inName, rest = stem] = /^(\d{4}-\d\d?-\d\d?)(?:[-_ ](.*))?$/s.exec(stem) ?? [];
  const name = (rest === 'index' && inName && folders.at(-1)) || rest;
  const inFolders = /(?:^|\/)(\d{4})\/(\d\d)\/(\d\d)$/.exec(folders.join('/'))?.slice(1).join('-');
  return { folders, stem, name, date: inName ?? inFolders ?? '', isBundle };
}

/** Whether it stood apart from the posts, as an About page does. */
export function isPage(
  { generator, hasSections }: Site,
  { folders }: Location,
  fields: Fields,
  isDated: boolean,
): boolean {
  const isIn = (names: RegExp): boolean => folders.some((folder) => names.test(folder));
  if (generator === 'pelican') return fields.text('type') === 'page';
  if (isIn(/^_?drafts$/i)) return false;
  if (/^page$/i.test(fields.text('type')) || fields.text('mp-channel') === 'pages') return true;
  if (generator === 'hexo') return folders[0] !== '_posts';
  // Astro's `pages` holds whatever has an address of its own, posts too.
  if (isIn(/^_?pages?$/i) && (generator !== 'astro' || folders[0] !== 'pages' || folders.length === 1)) return true;
  if (!isDated) return !isIn(/^_?(posts?|blog|notes|articles)$/i);
  if (generator === 'jekyll') return !isIn(/^_/);
  const isBesideSections = (generator === 'hugo' || generator === 'zola') && hasSections && folders.length === 0;
  return isBesideSections || /(^|\/)page(\.\w+)?$/i.test(fields.text('layout'));
}
