import { asRefusal } from '../../../base/errors.js';
import { oneLine } from '../../../base/text.js';
import { readDate } from '../../../core/notes/dates.js';

/** Of a longer list, only this many at either end are looked at. */
const MAX_AT_AN_END = 2500;
/** Beyond those of RFC 822. Where a name has two meanings, this is the one that feeds mostly give it. */
const ZONES = new Map(
  Object.entries({
    '+0100': 'bst cet mez west',
    '+0200': 'cest mesz eet sast',
    '+0300': 'eest msk',
    '+0530': 'ist',
    '+0800': 'hkt sgt awst',
    '+0900': 'jst kst',
    '+1000': 'aest',
    '+1100': 'aedt',
    '+1200': 'nzst',
    '+1300': 'nzdt',
    '-0300': 'brt adt',
  }).flatMap(([offset, names]) => names.split(' ').map((name) => [name, offset])),
);
/** How the months begin in German, French, Spanish, Italian, Portuguese and Dutch, where English differs. */
const MONTHS = Object.entries({
  jan: /^(jan|jän|ene|gen)/,
  feb: /^f[eé][bv]/,
  mar: /^(m[aä]r|mrz|maa|mrt)/,
  apr: /^a[pvb]r/,
  may: /^(ma[yig]|mei)/,
  jun: /^(jun|juin|giu)/,
  jul: /^(jul|juil|lug)/,
  aug: /^a(ug|oû|go)/,
  sep: /^se[pt]/,
  oct: /^o[cktu]t/,
  nov: /^nov/,
  dec: /^d[eéi][cz]/,
});

function exactly(text: string): number | undefined {
  try {
    return readDate('date', text, 'UTC').time;
  } catch (error) {
    asRefusal(error);
    return undefined;
  }
}

function inEnglish(text: string): string {
  return text
    .replace(/^\p{L}+\.?,? ?(?=\d\d?\.? \p{L})/u, '')
    .replace(/(?<=^\d\d?\.? )\p{L}+/u, (word) => MONTHS.find(([, start]) => start.test(word))?.[0] ?? word)
    .replace(/^(\d\d?)\.(\d\d?)\.(\d{4})/, '$3-$2-$1')
    .replace(/ - (?=\d\d?:)/, ' ')
    .replace(/(?<=:\d\d )[a-z]{3,4}$/, (name) => ZONES.get(name) ?? name);
}

/** Unlike an import, this guesses: a post that is some hours off is better than one with no date. */
export function feedTime(written = ''): number | undefined {
  const text = oneLine(written.slice(0, 100)).toLowerCase();
  if (!text) return undefined;
  if (/^\d{10}(\d{3})?$/.test(text)) return Number(text.padEnd(13, '0'));
  const english = inEnglish(text);
  const withoutZone = english.replace(/(:\d\d(?: ?[ap]m)?)(?![:\d]).*/, '$1');
  const time =
    exactly(english) ?? exactly(withoutZone) ?? (/\b(19|20)\d\d\b/.test(text) ? Date.parse(`${withoutZone} Z`) : 0);
  // Generators write the year 1 or 1970 for a page with no date.
  return time > 0 ? time : undefined;
}

/** The latest `limit`, latest first, so that the rest need not be read. Those with no date follow in their order. */
export function newest<T>(items: T[], limit: number, dateOf: (item: T) => string | undefined): T[] {
  return items
    .filter((_, index) => index < MAX_AT_AN_END || index >= items.length - MAX_AT_AN_END)
    .map((item) => ({ item, time: roughTime(dateOf(item)) }))
    .sort((one, other) => other.time - one.time)
    .slice(0, limit)
    .map(({ item }) => item);
}

/** The two usual spellings are read many times faster this way. */
function roughTime(text = ''): number {
  const isUsual = /^(\d{4}-\d\d-\d\dT|\w{3}, \d\d? \w{3} \d{4} )[\d:.]{5,15} ?(Z|GMT|[+-][\d:]{4,5})$/.test(text);
  return Math.max(0, (isUsual && Date.parse(text)) || feedTime(text) || 0);
}
