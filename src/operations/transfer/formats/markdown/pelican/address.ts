import type { DateTime } from 'luxon';
import unidecode from 'unidecode';
import { plainLine } from '../../../../../protocols/feeds/reading/plain.js';
import type { Fields } from '../fields.js';
import { isComputed } from './settings.js';

const STRFTIME = new Map(
  Object.entries({ Y: 'yyyy', y: 'yy', m: 'MM', d: 'dd', b: 'MMM', B: 'MMMM', H: 'HH', M: 'mm', S: 'ss', j: 'ooo' }),
);
const DATE_PARTS = new Map(Object.entries({ 'date.year': '%Y', 'date.month': '%-m', 'date.day': '%-d' }));
const UNKNOWN = '\0';

export function slugify(settings: Fields, text: string): string {
  const words = plainLine(text).normalize('NFKC');
  const slug = (settings.yesOrNo('SLUGIFY_USE_UNICODE') ? words : unidecode(words))
    .replace(/[^\p{L}\p{N}_\s-]/gu, '')
    .trim()
    .replace(/[-\s]+/g, '-');
  return settings.yesOrNo('SLUGIFY_PRESERVE_CASE') ? slug : slug.toLowerCase();
}

function strftime(format: string, moment: DateTime | undefined): string {
  return format.replace(/%(-?)(.)/g, (_mark, bare: string, letter: string) => {
    const token = STRFTIME.get(letter);
    return token && moment ? moment.toFormat(token).replace(bare ? /^0+(?=.)/ : /^$/, '') : UNKNOWN;
  });
}

/**
 * The path that links to a post had (`URL`), or that of its file (`SAVE_AS`), from the site's own root.
 * Undefined where only the settings' program could tell.
 */
export function pelicanPath(
  settings: Fields,
  fields: Fields,
  moment: DateTime | undefined,
  which: 'URL' | 'SAVE_AS',
): string | undefined {
  const usualLanguage = (settings.text('DEFAULT_LANG') || 'en').toLowerCase();
  const lang = fields.text('lang') || usualLanguage;
  const [isPage, isDraft] = [fields.text('type') === 'page', fields.text('status') === 'draft'];
  const isTranslation = lang !== usualLanguage;
  const kind = [isDraft && 'DRAFT', isPage ? 'PAGE' : !isDraft && 'ARTICLE', isTranslation && 'LANG'];
  const name = [...kind, which].filter(Boolean).join('_');
  const own = fields.text(which) || fields.text('SAVE_AS');
  if (own) return `/${own.replace(/^\//, '')}`;
  if (isComputed(settings, name)) return undefined;
  const usual = `${isDraft ? 'drafts/' : ''}${isPage ? 'pages/' : ''}{slug}${isTranslation ? '-{lang}' : ''}.html`;
  const words = new Map([
    ['lang', lang],
    ['category', slugify(settings, fields.text('category') || settings.text('DEFAULT_CATEGORY') || 'misc')],
  ]);
  const wordFor = (key: string): string =>
    key === 'author'
      ? slugify(settings, fields.text('author', 'authors') || settings.text('AUTHOR'))
      : (words.get(key) ?? fields.text(key));
  const path = (settings.text(name) || usual).replace(
    /\{([\w.]+)(?::([^{}]*))?\}/g,
    (_field, key: string, format = '') =>
      /^date\b/.test(key) ? strftime(DATE_PARTS.get(key) ?? (format || '%?'), moment) : wordFor(key) || UNKNOWN,
  );
  return path.includes(UNKNOWN) ? undefined : `/${path}`.replace(/\/{2,}/g, '/');
}
