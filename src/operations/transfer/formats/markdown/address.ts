import anyAscii from 'any-ascii';
import { isWebUrl } from '../../../../base/http/urls.js';
import { textAt } from '../../../../core/notes/json-paths.js';
import { fillPattern, momentOf } from '../../old-address.js';
import type { Generator } from './layout.js';
import type { Page } from './page.js';
import { pelicanPath } from './pelican/address.js';
import type { Site } from './site.js';
import { termsOf } from './terms.js';

type Known = Omit<Page, 'path'>;

const JEKYLL_STYLES = new Map([
  ['date', '/:categories/:year/:month/:day/:title:output_ext'],
  ['pretty', '/:categories/:year/:month/:day/:title/'],
  ['ordinal', '/:categories/:year/:y_day/:title:output_ext'],
  ['none', '/:categories/:title:output_ext'],
]);
/** The front-matter key by which a post names its own address. */
const OWN_ADDRESS: Record<Generator, string[]> = {
  hugo: ['url'],
  zola: ['path'],
  astro: [],
  jekyll: ['permalink'],
  hexo: ['permalink'],
  eleventy: ['permalink'],
  pelican: ['url', 'save_as'],
};
const STRFTIME = new Map(Object.entries({ Y: 'year', y: 'short_year', m: 'month', d: 'day', H: 'hour', M: 'minute' }));

function urlize(text: string): string {
  return text
    .trim()
    .toLowerCase()
    .replace(/\s+/g, '-')
    .replace(/[^\p{L}\p{N}\p{M}._/-]/gu, '');
}

function hyphenate(text: string, separators = /[^\p{L}\p{N}\p{M}]+/gu): string {
  return text.replace(separators, '-').replace(/^-|-$/g, '');
}

export function addressKeys({ generator }: Site): string[] {
  return generator ? OWN_ADDRESS[generator] : ['url', 'permalink'];
}

function jekyllPattern({ generator, config }: Site, { location: { folders, date, isBundle } }: Known): string {
  const collection = folders.find((folder) => folder.startsWith('_'))?.slice(1);
  const style = config.text('permalink') || 'date';
  if (/^(posts|drafts)$/i.test(collection ?? '') || (!generator && date && folders.length === 0)) {
    const written = textAt(config.get('collections'), 'posts', 'permalink') || style;
    return JEKYLL_STYLES.get(written) ?? written;
  }
  if (!generator) return '/:sections/:slugorfilename/';
  // Pages and collections end as the posts' addresses do.
  const ending = isBundle || /^pretty$|\/$/.test(style) ? '/' : /^\w+$|:output_ext$|\.html$/.test(style) ? '.html' : '';
  if (!collection) return `/:sections/:filename${ending}`;
  return textAt(config.get('collections'), collection, 'permalink') || `/:collection/:path${ending}`;
}

/** Undefined where the settings do not tell. */
function sitePattern(site: Site, page: Known): string | undefined {
  const { generator, config } = site;
  const { folders, isBundle } = page.location;
  const [section = '', collection = ''] = folders;
  if (generator === 'hugo') {
    const patterns = config.get('permalinks');
    const ending = config.yesOrNo('uglyURLs') ? '.html' : '/';
    return textAt(patterns, section) || textAt(patterns, 'page', section) || `/:sections/:slugorfilename${ending}`;
  }
  if (generator === 'eleventy') return '/:sections/:filename/';
  if (generator === 'zola') return '/:sections/:slug/';
  if (generator === 'hexo') {
    return page.isPage ? `/:path${isBundle ? '/' : '.html'}` : config.text('permalink') || '/:year/:month/:day/:title/';
  }
  if (generator !== 'astro') return jekyllPattern(site, page);
  if (section === 'pages') return `/${[...folders.slice(1), ':filename'].join('/')}/`;
  const route = site.routes.get(collection) ?? site.routes.get(section);
  return route === undefined ? undefined : `/${route}/:entry/`;
}

/** What each token stands for. The generators agree on few of them. */
function wordsOf(site: Site, { fields, location: { folders, stem, name } }: Known): Map<string, string> {
  const { generator, config } = site;
  const [slug, title] = [fields.text('slug'), fields.text('title')];
  const categories = ['categories', 'category'].flatMap((key) => termsOf(site, fields, key));
  const above = folders.slice(0, Math.max(folders.indexOf('_posts'), 0));
  // A Jekyll collection's files have their paths from its own folder.
  const start = folders.findIndex((folder) => folder.startsWith('_'));
  const common = {
    title: generator === 'jekyll' ? hyphenate(slug || name, /[^\p{L}\p{N}\p{M}._~!$&'()+,;=@]+/gu) : slug || name,
    slug: urlize(slug || name),
    post_title: hyphenate(title),
    title_slug: hyphenate(anyAscii(title).toLowerCase().replaceAll("'", '')),
    name,
    filename: stem,
    basename: stem,
    contentbasename: stem,
    slugorfilename: slug || stem,
    slugorcontentbasename: slug || stem,
    section: folders[0] ?? '',
    folder: folders.at(-1) ?? '',
    collection: folders[start]?.slice(1) ?? '',
    sections: folders.join('/'),
    path: [...folders, stem].join('/').replace(/^_/, ''),
    categories: [...new Set([...above, ...categories].map((category) => category.toLowerCase()))].join('/'),
    output_ext: '.html',
  };
  const hexoName = config.text('new_post_name').includes(':year') ? name : stem;
  const isSlugified = !/^(off|safe)$/.test(config.inside('slugify').text('paths'));
  const own: Partial<Record<Generator, Record<string, string>>> = {
    jekyll: {
      path: (start < 0 ? folders : [...folders.slice(start + 1), stem]).join('/'),
      slugified_categories: common.categories
        .split('/')
        .map((category) => hyphenate(category))
        .join('/'),
    },
    hugo: { title: urlize(title), slug: urlize(slug || title) },
    zola: { slug: isSlugified ? hyphenate(anyAscii(slug || name).toLowerCase()) : slug || name },
    astro: { entry: slug || urlize([...folders.slice(2), stem].join('/')).replaceAll('.', '') },
    hexo: {
      title: slug || [...folders.slice(1), hexoName].join('/'),
      name: hexoName,
      category:
        categories.map((category) => hyphenate(category)).join('/') ||
        config.text('default_category') ||
        'uncategorized',
    },
  };
  return new Map(Object.entries({ ...common, ...(generator && own[generator]) }));
}

/** Eleventy's templates as tokens, where they only name a value. Any other is left, and makes the address unknown. */
function withTokens(template: string): string {
  return template
    .replace(/\{\{\s*page\.fileSlug\s*(\|\s*slug(ify)?\s*)?\}\}/g, (_tag, filter) => (filter ? ':slug' : ':name'))
    .replace(/\{\{\s*page\.filePathStem\s*\}\}/g, '/:sections/:name')
    .replace(/\{\{\s*title\s*\|\s*slug(ify)?\s*\}\}/g, ':title_slug')
    .replace(/\{\{\s*(?:page\.)?date\s*\|\s*date:\s*["']([%\w/-]+)["']\s*\}\}/g, (_tag, format: string) =>
      format.replace(/%(\w)/g, (_mark, letter: string) => `:${STRFTIME.get(letter) ?? '{{'}`),
    )
    .replace(/\{\{\s*(?!title\b)([a-z]\w*)\s*\}\}/gi, ':$1');
}

function servedByPelican({ config, basePath }: Site, { fields, date }: Known, which: 'URL' | 'SAVE_AS'): string {
  const path = pelicanPath(config, fields, momentOf(date?.text), which);
  return path ? basePath + path : '';
}

/** Where else the post answered: Pelican names its file apart from its links. */
export function filePaths(site: Site, page: Known): string[] {
  return site.generator === 'pelican'
    ? [servedByPelican(site, page, 'SAVE_AS')].map((path) => path.replace(/(?<=\/)index\.html$/, ''))
    : [];
}

/** The path that the generator gave the post, with the site's base path. Empty where that cannot be told. */
export function formerPath(site: Site, page: Known): string {
  const { fields, own, date, isPage } = page;
  const keys = addressKeys(site);
  const given = isPage || /^[^{]+$/.test(own.text(...keys)) ? undefined : site.permalink;
  if (site.generator === 'pelican' && !given) return servedByPelican(site, page, 'URL');
  const computed = site.generator === 'eleventy' ? fields.inside('eleventyComputed').text('permalink') : '';
  const stated = (/^[^{]+$/.test(own.text(...keys)) ? '' : computed) || fields.text(...keys);
  const pattern = given ?? (stated ? withTokens(stated) : sitePattern(site, page));
  if (pattern === undefined || /\{[{%]|^false$/i.test(pattern)) return '';
  if (isWebUrl(pattern)) return pattern;
  const words = wordsOf(site, page);
  // Hugo keeps a date's own offset. Jekyll and Hexo show it in the site's zone.
  const zone = site.generator === 'hugo' ? undefined : site.timeZone;
  const path = fillPattern(
    pattern,
    momentOf(date?.text, zone),
    (word) => words.get(word) ?? (fields.text(word) || undefined),
  );
  if (path === undefined) return '';
  const isLowered = site.generator === 'hugo' && !stated && !given && !site.config.yesOrNo('disablePathToLower');
  const cased = isLowered ? urlize(path) : path;
  return given && cased.startsWith(`${site.basePath}/`) ? cased : site.basePath + cased;
}
