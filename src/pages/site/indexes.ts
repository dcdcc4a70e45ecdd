import type { Context } from '../../base/context.js';
import type { Page } from '../../base/http/serving/representation.js';
import { tagRoute } from '../../base/http/urls.js';
import { listedMonths } from '../../core/notes/listing/lists.js';
import { listedTags } from '../../core/notes/tags.js';
import { readSiteSettings } from '../../core/settings/store.js';
import { formatMonth } from './dates.js';
import { sitePage } from './layout.js';

const MAX_SHOWN_TAGS = 1000;

export function tagsPage(context: Context): Page {
  const { db, urls } = context;
  const tags = listedTags(db, MAX_SHOWN_TAGS).map((tag) => ({ ...tag, path: urls.path(tagRoute(tag.tag)) }));
  const head = { title: 'Tags', route: '/tags', section: 'tags' } as const;
  return sitePage(context, readSiteSettings(db), 'tags', head, { tags, isCapped: tags.length === MAX_SHOWN_TAGS });
}

export function archivePage(context: Context): Page {
  const { db, urls } = context;
  const site = readSiteSettings(db);
  const years = new Map<string, { name: string; count: number; path: string }[]>();
  for (const { month, count } of listedMonths(db)) {
    const year = month.slice(0, 4);
    const link = {
      name: formatMonth(site, month, 'month'),
      count,
      path: urls.path(`/archive/${month.replace('-', '/')}`),
    };
    years.set(year, [link, ...(years.get(year) ?? [])]);
  }
  return sitePage(
    context,
    site,
    'archive',
    { title: 'Archive', route: '/archive', section: 'archive' },
    { years: [...years] },
  );
}
