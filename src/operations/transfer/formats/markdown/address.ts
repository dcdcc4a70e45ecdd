import { posix } from 'node:path';
import { DateTime } from 'luxon';
import { textAt } from '../../text/json.js';
import type { Fields } from './fields.js';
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
}

const JEKYLL_STYLES = new Map([
  ['date', '/:categories/:year/:month/:day/:title:output_ext'],
  ['pretty', '/:categories/:year/:month/:day/:title/'],
  ['ordinal', '/:categories/:year/:y_day/:title:output_ext'],
  ['none', '/:categories/:title:output_ext'],
]);
const DATE_TOKENS = new Map(
  Object.entries({
    year: 'yyyy',
    short_year: 'yy',
    month: 'MM',
    i_month: 'M',
    day: 'dd',
    i_day: 'd',
    y_day: 'ooo',
    monthname: 'MMMM',
  }),
);

export function locationOf(site: Site, path: string): Location {
  const isInside = path.toLowerCase().startsWith(site.content.toLowerCase());
  const { dir, name: file } = posix.parse(path.slice(isInside ? site.content.length : site.root.length));
  const folders = dir.split('/').filter(Boolean);
  const isBundle = /^index(\.[a-z]{2}(-[a-z]+)?)?$/i.test(file);
  // Eleventy also serves `tea/tea.md` at `tea/`.
  if (site.generator === 'eleventy' && folders.at(-1) === file) folders.pop();
  const stem = isBundle ? (folders.pop() ?? (site.generator ? file : posix.basename(site.content) || file)) : file;
  const [, inName, name = stem] = /^(\d{4}-\d\d?-\d\d?)(?:[-_ ](.*))?$/s.exec(stem) ?? [];
  const inFolders = /(?:^|\/)(\d{4})\/(\d\d)\/(\d\d)$/.exec(folders.join('/'))?.slice(1).join('-');
  return { folders, stem, name, date: inName ?? inFolders ?? '' };
}

function urlize(text: string): string {
  return text
    .trim()
    .toLowerCase()
    .replace(/\s+/g, '-')
    .replace(/[^\p{L}\p{N}\p{M}._/-]/gu, '');
}

function patternOf({ generator, config }: Site, { folders, date }: Location): string {
  const [section = ''] = folders;
  if (generator === 'hugo') {
    const patterns = config.get('permalinks');
    return textAt(patterns, section) || textAt(patterns, 'page', section) || '/:sections/:slugorfilename/';
  }
  if (generator === 'eleventy') return '/:sections/:filename/';
  const collection = folders.find((folder) => folder.startsWith('_'))?.slice(1);
  if (/^(posts|drafts)$/i.test(collection ?? '') || (!generator && date && folders.length === 0)) {
    const written = textAt(config.get('collections'), 'posts', 'permalink') || config.text('permalink') || 'date';
    return JEKYLL_STYLES.get(written) ?? written;
  }
  if (!generator) return '/:sections/:slugorfilename/';
  return textAt(config.get('collections'), collection ?? '', 'permalink') || '/:path:output_ext';
}

/** The path that the generator gave the post, without the site's base path. Empty where a template decides it. */
export function formerPath(site: Site, place: Location, fields: Fields, categories: string[], date?: string): string {
  const { folders, stem, name } = place;
  const pattern = fields.text('url', 'permalink') || patternOf(site, place);
  if (/\{[{%]|^false$/i.test(pattern)) return '';
  const [year = 0, month = 0, day = 0] = date?.slice(0, 10).split('-').map(Number) ?? [];
  const moment = date ? DateTime.utc(year, month, day, { locale: 'en' }) : undefined;
  const isHugo = site.generator === 'hugo';
  const slug = fields.text('slug');
  const title = fields.text('title');
  const above = folders.slice(0, Math.max(folders.indexOf('_posts'), 0));
  const words = new Map([
    ['title', isHugo ? urlize(title) : slug || name],
    ['slug', isHugo ? urlize(slug || title) : urlize(slug || name)],
    ['name', name],
    ['filename', stem],
    ['contentbasename', stem],
    ['slugorfilename', slug || stem],
    ['slugorcontentbasename', slug || stem],
    ['section', folders[0] ?? ''],
    ['collection', folders[0]?.slice(1) ?? ''],
    ['sections', folders.join('/')],
    ['path', [...folders, stem].join('/').replace(/^_/, '')],
    ['categories', [...new Set([...above, ...categories].map((category) => category.toLowerCase()))].join('/')],
    ['output_ext', '.html'],
  ]);
  const path = pattern.replace(/:([a-z]+(?:_[a-z]+)?)/g, (token, word: string) => {
    const format = DATE_TOKENS.get(word);
    return (format ? moment?.toFormat(format) : words.get(word)) ?? token;
  });
  if (/^https?:\/\//i.test(path)) return path;
  const cased = isHugo && !fields.text('url') ? urlize(path) : path;
  return `/${cased}`.replace(/\/{2,}/g, '/');
}
