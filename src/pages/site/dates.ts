import { LRUCache } from 'lru-cache';
import type { SiteSettings } from '../../core/settings/store.js';

const STYLES = {
  moment: { dateStyle: 'medium', timeStyle: 'short' },
  day: { dateStyle: 'long' },
  year: { year: 'numeric', timeZone: 'UTC' },
  month: { month: 'long', timeZone: 'UTC' },
  monthAndYear: { month: 'long', year: 'numeric', timeZone: 'UTC' },
} satisfies Record<string, Intl.DateTimeFormatOptions>;

// Making a formatter costs a hundred times as much as using one.
const formatters = new LRUCache<string, Intl.DateTimeFormat>({ max: 12 });

function formatter({ language, timeZone }: SiteSettings, style: keyof typeof STYLES): Intl.DateTimeFormat {
  const key = `${language} ${timeZone} ${style}`;
  // The archive's months are Gregorian, whatever calendar the language prefers.
  const found =
    formatters.get(key) ?? new Intl.DateTimeFormat(language, { calendar: 'gregory', timeZone, ...STYLES[style] });
  formatters.set(key, found);
  return found;
}

/** A date and time for people, in the site's language and zone. */
export function formatMoment(site: SiteSettings, time: number, style: 'moment' | 'day' = 'moment'): string {
  return formatter(site, style).format(time);
}

/** The name of a month such as `2026-03`, or of its year. */
export function formatMonth(site: SiteSettings, month: string, style: 'month' | 'monthAndYear' | 'year'): string {
  return formatter(site, style).format(new Date(`${month}-15T00:00:00Z`));
}
