import type { Context } from '../../base/context.js';
import type { Page } from '../../base/http/serving/representation.js';
import { tagRoute } from '../../base/http/urls.js';
import { listedMonths, listedNotes } from '../../core/notes/listing/lists.js';
import { listedTags } from '../../core/notes/tags.js';
import { fediverseHandle } from '../../core/settings/fediverse.js';
import { SECTIONS, type Section } from '../../core/settings/sections.js';
import { readSiteSettings, type SiteSettings } from '../../core/settings/store.js';
import { wordsIn } from '../../core/words/words.js';
import { formatMonth } from './dates.js';
import { type Head, sitePage } from './layout.js';

const MAX_SHOWN_TAGS = 1000;

interface Year {
  name: string;
  path: string;
  months: { name: string; count: number; path: string }[];
}

export function sectionHead(site: SiteSettings, route: Section): Head {
  const section = SECTIONS[route];
  return { title: wordsIn(site.language).text(section), route, section };
}

export function tagsPage(context: Context): Page {
  const { db, urls } = context;
  const site = readSiteSettings(db);
  const tags = listedTags(db, MAX_SHOWN_TAGS).map((tag) => ({ ...tag, path: urls.path(tagRoute(tag.tag)) }));
  return sitePage(context, site, 'tags', sectionHead(site, '/tags'), {
    tags,
    isCapped: tags.length === MAX_SHOWN_TAGS,
  });
}

/** The years that have notes, by their four digits. The latest comes first, and its months run forwards. */
export function archiveYears({ db, urls }: Context, site: SiteSettings): Map<string, Year> {
  const years = new Map<string, Year>();
  for (const { month, count } of listedMonths(db)) {
    const digits = month.slice(0, 4);
    const year = years.get(digits) ?? {
      name: formatMonth(site, month, 'year'),
      path: urls.path(`/archive/${digits}`),
      months: [],
    };
    year.months.unshift({ name: formatMonth(site, month, 'month'), count, path: `${year.path}/${month.slice(5)}` });
    years.set(digits, year);
  }
  return years;
}

export function archivePage(context: Context): Page {
  const site = readSiteSettings(context.db);
  const years = [...archiveYears(context, site).values()];
  const hasPhotos = listedNotes(context.db, { only: 'photos', limit: 1 }).length > 0;
  return sitePage(context, site, 'archive', sectionHead(site, '/archive'), { years, hasPhotos });
}

export function subscribePage(context: Context): Page {
  const site = readSiteSettings(context.db);
  const head = { ...sectionHead(site, '/subscribe'), stylesheet: 'subscribe.css' };
  return sitePage(context, site, 'subscribe', head, {
    handle: fediverseHandle(context),
    hasTags: listedTags(context.db, 1).length > 0,
  });
}
