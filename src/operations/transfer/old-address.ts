import { DateTime, IANAZone } from 'luxon';
import { InvalidInput } from '../../base/errors.js';
import { isWebUrl } from '../../base/http/urls.js';

const TOKEN = /:([a-z][a-z\d]*(?:_[a-z\d]+)*|\d{2,}(?![\d/]*$))/gi;
const DATE_TOKENS = new Map(
  Object.entries({
    year: 'yyyy',
    short_year: 'yy',
    month: 'MM',
    i_month: 'M',
    day: 'dd',
    i_day: 'd',
    y_day: 'ooo',
    yearday: 'o',
    monthname: 'MMMM',
    long_month: 'MMMM',
    short_month: 'MMM',
    hour: 'HH',
    minute: 'mm',
    second: 'ss',
  }),
);

/** What `--permalink` says: the old site's origin, if it was given, and the pattern of its paths. */
export interface Permalink {
  origin: string;
  pattern: string;
}

export function readPermalink(given: string): Permalink {
  const [origin = ''] = /^https?:\/\/[^/]+/i.exec(given.trim()) ?? [];
  const pattern = `/${given.trim().slice(origin.length).replace(/^\//, '')}`;
  if ((origin && !isWebUrl(origin)) || !/:[a-z]/i.test(pattern) || given.length > 500) {
    const example = '/:year/:month/:slug/ or https://old.example/posts/:slug/';
    throw new InvalidInput('permalink', `The permalink must be a pattern, such as ${example}`);
  }
  return { origin, pattern };
}

/** `:year_:slug` is two tokens, and `:short_year` is one. */
function fillToken(token: string, wordFor: (name: string) => string | undefined): string | undefined {
  const whole = wordFor(token);
  const cut = token.lastIndexOf('_');
  if (whole !== undefined || cut < 0) return whole;
  const start = fillToken(token.slice(0, cut), wordFor);
  return start === undefined ? undefined : start + token.slice(cut);
}

/** The path that a pattern gives a post, or undefined if one of its tokens stands for something unknown. */
export function fillPattern(
  pattern: string,
  moment: DateTime | undefined,
  wordFor: (name: string) => string | undefined,
): string | undefined {
  let isKnown = true;
  const lookUp = (name: string): string | undefined => {
    const format = DATE_TOKENS.get(name);
    return format ? moment?.toFormat(format) : wordFor(name);
  };
  const path = pattern.slice(0, 2000).replace(TOKEN, (_whole, token: string) => {
    const value = fillToken(token, lookUp);
    isKnown &&= value !== undefined;
    return value ?? '';
  });
  return isKnown ? `/${path}`.replace(/\/{2,}/g, '/') : undefined;
}

export function zoneNamed(name: string): string | undefined {
  return IANAZone.isValidZone(name) ? name : undefined;
}

/** A date as the old site's clock showed it: in its zone where it had one, and otherwise as written. */
export function momentOf(date: string | undefined, zone?: string): DateTime | undefined {
  return date ? DateTime.fromISO(date, { zone, setZone: !zone, locale: 'en' }) : undefined;
}

export function encodePath(path: string): string {
  return path.replace(/[^\w%/:.~?=&-]+/gu, (text) => encodeURIComponent(text.toWellFormed()));
}
