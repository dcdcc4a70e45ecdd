import { DateTime, FixedOffsetZone, type Zone } from 'luxon';
import { InvalidInput } from '../../base/errors.js';
import { oneLine, shorten } from '../../base/text.js';

const RFC_3339 = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)$/;
const MONTHS = 'january february march april may june july august september october november december'.split(' ');
/** The names that RFC 822 defines. Others, such as IST, mean different things in different countries. */
const ZONE_HOURS: Record<string, number> = { est: -5, edt: -4, cst: -6, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7 };

const WEEKDAY = '(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\\.?,? )?';
const DAY = '(?<day>\\d{1,2})(?:st|nd|rd|th|\\.)?';
const MONTH = '(?<month>[a-z]{3,9})\\.?';
const YEAR = '(?<year>\\d{4})';
const CLOCK =
  '(?<hour>\\d{1,2}):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d+))?)?(?: ?(?<half>[ap])\\.?m\\.?)?';
// A space in place of the sign is a plus that a client left unescaped in a form.
const ZONE = '(?<zone> ?(?:gmt|utc)?[+-]\\d\\d?(?::?\\d\\d)?| \\d\\d:?\\d\\d| ?[a-z]{1,3})?';
/** JavaScript, Go and Java add the zone's name to its offset. With no offset before it, a name is not ignored. */
const NAME_AFTER_OFFSET = /(?<=:\d.*(?:[+-]\d\d:?\d\d|\dz|gmt|utc))(?: \([^()]+\)| [a-z]{3,5}|\[[\w/+-]+\])$/;
const TIME = `(?:(?:t|,? |,? at )${CLOCK}${ZONE})?`;

/** Day and month both as numbers before the year (01/02/2024) is left out on purpose: it is ambiguous. */
const SPELLINGS = [
  `${YEAR}[-/.](?<month>\\d{1,2})[-/.](?<day>\\d{1,2})${TIME}`,
  `${YEAR}(?<month>\\d\\d)(?<day>\\d\\d)t(?<hour>\\d\\d)(?<minute>\\d\\d)(?<second>\\d\\d)?${ZONE}`,
  `${WEEKDAY}${DAY}[ -]${MONTH},?[ -]${YEAR}${TIME}`,
  `${WEEKDAY}${MONTH} ${DAY},? ${YEAR}${TIME}`,
  `${WEEKDAY}${MONTH} ${DAY} ${CLOCK}${ZONE} ${YEAR}`,
].map((pattern) => new RegExp(`^${pattern}$`));

function zoneOf(written: string): Zone | undefined {
  if (/^(z|ut|utc|gmt)$/.test(written)) return FixedOffsetZone.utcInstance;
  const named = ZONE_HOURS[written];
  if (named !== undefined) return FixedOffsetZone.instance(named * 60);
  const [, sign, hours, minutes = '0'] = /^(?:gmt|utc)?([+-]?)(\d\d??):?(\d\d)?$/.exec(written) ?? [];
  if (hours === undefined || +hours > 14 || +minutes > 59) return undefined;
  return FixedOffsetZone.instance((sign === '-' ? -1 : 1) * (+hours * 60 + +minutes));
}

function parse(text: string, siteZone: string): DateTime | undefined {
  const written = text.length > 100 ? '' : oneLine(text).toLowerCase().replace(NAME_AFTER_OFFSET, '');
  const parts = SPELLINGS.find((spelling) => spelling.test(written))?.exec(written)?.groups;
  if (!parts) return undefined;
  const { year = '', month = '', day = '', hour = '0', minute = '0', second = '0', fraction = '0', half } = parts;
  const zone = parts.zone ? zoneOf(parts.zone.trim()) : siteZone;
  if (!zone || +year < 1000 || +year > 9998 || (half && (+hour < 1 || +hour > 12))) return undefined;
  const date = DateTime.fromObject(
    {
      year: +year,
      month: /^\d/.test(month) ? +month : MONTHS.findIndex((name) => name.startsWith(month)) + 1,
      day: +day,
      hour: half ? (+hour % 12) + (half === 'p' ? 12 : 0) : +hour,
      minute: +minute,
      second: +second,
      millisecond: +fraction.padEnd(3, '0').slice(0, 3),
    },
    { zone },
  );
  return date.isValid ? date : undefined;
}

export interface ReadDate {
  /** Milliseconds since 1970. */
  time: number;
  /** RFC 3339 with an offset, so that a later change of the site's zone does not move it. */
  text: string;
}

/** Reads a date as clients and exports write it. One with no zone is in `siteZone`. It never guesses. */
export function readDate(property: string, text: string, siteZone: string): ReadDate {
  const date = parse(text, siteZone);
  if (!date) {
    const example = 'Write it like 2026-03-14T09:30:00+01:00.';
    throw new InvalidInput(
      property,
      `"${property}" is not a date that can be read: "${shorten(text, 60)}". ${example}`,
    );
  }
  const time = date.toMillis();
  if (RFC_3339.test(text)) return { time, text };
  // Local mean times before about 1900 have offsets with seconds, which RFC 3339 cannot write.
  const written = Number.isInteger(date.offset) && Math.abs(date.offset) < 15 * 60 ? date : date.toUTC();
  return { time, text: written.toISO({ suppressMilliseconds: true }) ?? text };
}

/** `2026-03` for a moment in March 2026 in that zone. */
export function monthOf(time: number, zone: string): string {
  const { year, month } = DateTime.fromMillis(time, { zone });
  return `${String(year).padStart(4, '0')}-${String(month).padStart(2, '0')}`;
}

/** The first moment of a month such as `2026-03`, and that of the next. */
export function monthBounds(month: string, zone: string): { from: number; until: number } {
  const start = DateTime.fromISO(month, { zone });
  return { from: start.toMillis(), until: start.endOf('month').toMillis() + 1 };
}
