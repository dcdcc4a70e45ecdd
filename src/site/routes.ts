import type { FastifyInstance } from 'fastify';
import type { Context } from '../context.js';
import { notFound } from '../http/errors.js';
import { field } from '../http/fields.js';
import { IMMUTABLE_CACHING, PUBLIC_CACHING } from '../http/headers.js';
import type { ResponseCache } from '../http/response-cache.js';
import { tagRoute } from '../http/urls.js';
import { findNoteByRoute } from '../notes/addresses.js';
import { findListedTag, tagKey } from '../notes/tags.js';
import { readSiteSettings } from '../settings/store.js';
import { findAsset } from './assets.js';
import { formatMonth } from './dates.js';
import { answerNotFound } from './error-pages.js';
import { archivePage, tagsPage } from './indexes.js';
import { servePermalink } from './permalink.js';
import { searchPage } from './search.js';
import { robots, sitemap, sitemapPart } from './sitemap.js';
import { serveTimeline } from './timeline.js';

export function siteRoutes(app: FastifyInstance, context: Context, cache: ResponseCache): void {
  const { db } = context;

  app.get('/', (request, reply) => {
    // WordPress's plain permalinks, such as /?p=7.
    if (request.url.includes('?') && findNoteByRoute(context, request.url))
      return answerNotFound(context, request, reply);
    return serveTimeline(context, cache, reply, '/', () => ({ scope: {}, head: {} }));
  });

  app.get('/notes/:slug', (request, reply) => servePermalink(context, cache, request, reply));

  app.get('/tags', (_request, reply) => cache.serve(reply, '/tags', () => tagsPage(context)));

  app.get('/tags/:tag', (request, reply) => {
    const key = tagKey(field(request.params, 'tag'));
    serveTimeline(context, cache, reply, tagRoute(key), () => {
      const tag = findListedTag(db, key);
      if (!tag) throw notFound();
      return { scope: { tag: key }, head: { title: `#${tag.name}`, tag, section: 'tags' } };
    });
  });

  app.get('/archive', (_request, reply) => cache.serve(reply, '/archive', () => archivePage(context)));

  app.get('/archive/:year(^\\d{4}$)/:month(^(?:0?[1-9]|1[0-2])$)', async (request, reply) => {
    const month = `${field(request.params, 'year')}-${field(request.params, 'month').padStart(2, '0')}`;
    const { monthBounds } = await import('../notes/dates.js');
    serveTimeline(context, cache, reply, `/archive/${month.replace('-', '/')}`, (site) => ({
      scope: monthBounds(month, site.timeZone),
      head: { title: formatMonth(site, month, 'monthAndYear'), section: 'archive' },
    }));
  });

  // Not kept: anyone can make up queries without end.
  app.get('/search', (request, reply) => cache.send(reply, undefined, searchPage(context, request.query)));

  app.get('/robots.txt', (_request, reply) => cache.serve(reply, '/robots.txt', () => robots(context)));
  app.get('/sitemap.xml', (_request, reply) => cache.serve(reply, '/sitemap.xml', () => sitemap(context)));
  app.get('/sitemap-:part(^[1-9]\\d{0,8}).xml', (request, reply) => {
    const part = Number(field(request.params, 'part'));
    cache.serve(reply, `/sitemap-${part}.xml`, () => sitemapPart(context, part));
  });

  app.get('/static/:name', (request, reply) => {
    const name = field(request.params, 'name');
    const asset = findAsset(name, readSiteSettings(db));
    if (!asset) throw notFound();
    const isVersioned = field(request.query, 'v') === asset.version;
    const headers = { 'Cache-Control': isVersioned ? IMMUTABLE_CACHING : PUBLIC_CACHING };
    cache.serve(reply, `/static/${name}${isVersioned ? `?v=${asset.version}` : ''}`, () => ({ ...asset, headers }));
  });
}
