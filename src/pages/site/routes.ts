import type { FastifyInstance } from 'fastify';
import type { Context } from '../../base/context.js';
import { notFound } from '../../base/http/errors.js';
import { IMMUTABLE_CACHING, PUBLIC_CACHING } from '../../base/http/headers.js';
import { field } from '../../base/http/serving/fields.js';
import { onFirstUse } from '../../base/http/serving/lazy.js';
import type { Page } from '../../base/http/serving/representation.js';
import type { ResponseCache } from '../../base/http/serving/response-cache.js';
import { tagRoute } from '../../base/http/urls.js';
import { findNoteByRoute } from '../../core/notes/addresses.js';
import { findListedTag, tagKey } from '../../core/notes/tags.js';
import { readSiteSettings } from '../../core/settings/store.js';
import { findAsset } from './assets.js';
import { formatMonth } from './dates.js';
import { answerNotFound } from './error-pages.js';
import { servePermalink } from './permalink.js';
import { serveTimeline } from './timeline.js';

const indexes = onFirstUse(() => import('./indexes.js'));
const search = onFirstUse(() => import('./search.js'));
const sitemaps = onFirstUse(() => import('./sitemap.js'));
const calendar = onFirstUse(() => import('../../core/notes/dates.js'));

export function siteRoutes(app: FastifyInstance, context: Context, cache: ResponseCache): void {
  const { db } = context;

  /** A page with no parameters, which is cached under its route. */
  function fixed(route: string, load: () => Promise<(context: Context) => Page>): void {
    app.get(route, async (_request, reply) => {
      const build = await load();
      cache.serve(reply, route, () => build(context));
    });
  }
  fixed('/tags', async () => (await indexes()).tagsPage);
  fixed('/archive', async () => (await indexes()).archivePage);
  fixed('/robots.txt', async () => (await sitemaps()).robots);
  fixed('/sitemap.xml', async () => (await sitemaps()).sitemap);

  app.get('/', (request, reply) => {
    // WordPress's plain permalinks, such as /?p=7.
    if (request.url.includes('?') && findNoteByRoute(context, request.url)) {
      return answerNotFound(context, request, reply);
    }
    return serveTimeline(context, cache, reply, '/', () => ({ scope: {}, head: {} }));
  });

  app.get('/notes/:slug', (request, reply) => void servePermalink(context, cache, request, reply));

  app.get('/tags/:tag', (request, reply) => {
    const key = tagKey(field(request.params, 'tag'));
    serveTimeline(context, cache, reply, tagRoute(key), () => {
      const tag = findListedTag(db, key);
      if (!tag) throw notFound();
      return { scope: { tag: key }, head: { title: `#${tag.name}`, tag, section: 'tags' } };
    });
  });

  app.get('/archive/:year(^\\d{4}$)/:month(^(?:0?[1-9]|1[0-2])$)', async (request, reply) => {
    const month = `${field(request.params, 'year')}-${field(request.params, 'month').padStart(2, '0')}`;
    const { monthBounds } = await calendar();
    serveTimeline(context, cache, reply, `/archive/${month.replace('-', '/')}`, (site) => ({
      scope: monthBounds(month, site.timeZone),
      head: { title: formatMonth(site, month, 'monthAndYear'), section: 'archive' },
    }));
  });

  // Not kept: anyone can make up queries without end.
  app.get('/search', async (request, reply) =>
    cache.send(reply, undefined, (await search()).searchPage(context, request.query)),
  );

  app.get('/sitemap-:part(^[1-9]\\d{0,8}).xml', async (request, reply) => {
    const { sitemapPart } = await sitemaps();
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
