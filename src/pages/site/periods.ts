import type { Context } from '../../base/context.js';
import { notFound } from '../../base/http/errors.js';
import { monthBounds } from '../../core/notes/dates.js';
import type { SiteSettings } from '../../core/settings/store.js';
import { formatMonth } from './dates.js';
import { archiveYears } from './indexes.js';
import { entriesOf, type Timeline } from './timeline.js';

/** `month` is such as `2026-03`. */
export function monthTimeline(site: SiteSettings, month: string): Timeline {
  return {
    scope: monthBounds(month, site.timeZone),
    head: { title: formatMonth(site, month, 'monthAndYear'), section: 'archive' },
  };
}

export function yearTimeline(context: Context, site: SiteSettings, digits: string): Timeline {
  const year = archiveYears(context, site).get(digits);
  if (!year) throw notFound();
  const { from } = monthBounds(`${digits}-01`, site.timeZone);
  const { until } = monthBounds(`${digits}-12`, site.timeZone);
  return {
    scope: { from, until },
    head: { title: year.name, section: 'archive' },
    data: (notes) => ({ entries: entriesOf(context, site, notes), months: year.months }),
  };
}
