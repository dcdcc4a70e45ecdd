import type { Context } from '../../base/context.js';
import { notFound } from '../../base/http/errors.js';
import type { Page } from '../../base/http/serving/representation.js';
import { escapeHtml } from '../../base/text.js';
import { highestNoteId, listedInIdRange } from '../../core/notes/listing/lists.js';
import { permalinkUrl } from '../../core/notes/permalinks.js';

/** Far below the protocol's 50,000, so that a part is quick to build and fits the cache. */
const SITEMAP_PART_SIZE = 5000;

function sitemapXml(root: string, rows: string[]): Page {
  const opening = `<?xml version="1.0" encoding="UTF-8"?>\n<${root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">`;
  return { type: 'application/xml; charset=utf-8', body: [opening, ...rows, `</${root}>\n`].join('\n') };
}

function notesIn({ db }: Context, part: number, limit: number): ReturnType<typeof listedInIdRange> {
  return listedInIdRange(db, (part - 1) * SITEMAP_PART_SIZE, part * SITEMAP_PART_SIZE, limit);
}

export function sitemapPart(context: Context, part: number): Page {
  const { urls } = context;
  const pages = part === 1 ? ['/', '/tags', '/archive', '/photos', '/subscribe'] : [];
  const rows = [
    ...pages.map((route) => `<url><loc>${escapeHtml(urls.absolute(route))}</loc></url>`),
    ...notesIn(context, part, SITEMAP_PART_SIZE).map(
      ({ changedAt, ...note }) =>
        `<url><loc>${escapeHtml(permalinkUrl(urls, note))}</loc><lastmod>${new Date(changedAt).toISOString()}</lastmod></url>`,
    ),
  ];
  if (rows.length === 0) throw notFound();
  return sitemapXml('urlset', rows);
}

/** The one part of a small site, or an index of the parts. */
export function sitemap(context: Context): Page {
  const count = Math.floor(highestNoteId(context.db) / SITEMAP_PART_SIZE) + 1;
  const parts = Array.from({ length: count }, (_, index) => index + 1).filter(
    (part) => part === 1 || notesIn(context, part, 1).length > 0,
  );
  if (parts.length === 1) return sitemapPart(context, 1);
  const rows = parts.map(
    (part) => `<sitemap><loc>${escapeHtml(context.urls.absolute(`/sitemap-${part}.xml`))}</loc></sitemap>`,
  );
  return sitemapXml('sitemapindex', rows);
}

export function robots({ urls }: Context): Page {
  const closed = ['/admin', '/auth/', '/search'].map((route) => `Disallow: ${urls.path(route)}\n`).join('');
  return {
    type: 'text/plain; charset=utf-8',
    body: `User-agent: *\n${closed}\nSitemap: ${urls.absolute('/sitemap.xml')}\n`,
  };
}
