import type { FastifyInstance, RouteShorthandOptions } from 'fastify';
import type { Context } from '../../base/context.js';
import { notFound } from '../../base/http/errors.js';
import { type FeedFormat, feedRoute } from '../../base/http/feed-urls.js';
import { field } from '../../base/http/serving/fields.js';
import { onFirstUse } from '../../base/http/serving/lazy.js';
import type { Page } from '../../base/http/serving/representation.js';
import type { ResponseCache } from '../../base/http/serving/response-cache.js';
import { tagRoute } from '../../base/http/urls.js';
import { findNoteByRoute } from '../../core/notes/addresses.js';
import { findListedTag, tagKey } from '../../core/notes/tags.js';
import { redirectToAlternate } from './alternate-redirect.js';
import { answerNotFound, yieldToImported } from './error-pages.js';
import { fileRoutes } from './files.js';
import { servePermalink } from './permalink.js';
import { homeTimeline, serveTimeline } from './timeline.js';

const indexes = onFirstUse(() => import('./indexes.js'));
const periods = onFirstUse(() => import('./periods.js'));
const photos = onFirstUse(() => import('./photos.js'));
const search = onFirstUse(() => import('./search.js'));
const sitemaps = onFirstUse(() => import('./sitemap.js'));

/** Where WordPress, Ghost, Hugo, Jekyll and others have their feeds. Whoever moves here keeps their subscribers. */
const USUAL_FEEDS: Record<string, FeedFormat> = {
  '/feed': 'rss',
  '/feed/rss': 'rss',
  '/feed/rss2': 'rss',
  '/feed/atom': 'atom',
  '/feed/feed.xml': 'atom',
  '/feed/index.xml': 'rss',
  '/feed.rss': 'rss',
  '/rss': 'rss',
  '/rss.xml': 'rss',
  '/index.xml': 'rss',
  '/atom.xml': 'atom',
};

export function siteRoutes(app: FastifyInstance, context: Context, cache: ResponseCache): void {
  const { db, urls } = context;
  const unlessImported = { onRequest: yieldToImported(context) };
  const unlessAlternate = { onRequest: redirectToAlternate(context) };

  /** A page with no parameters, which is cached under its route. */
  function fixed(
    route: string,
    load: () => Promise<(context: Context) => Page>,
    options: RouteShorthandOptions = {},
  ): void {
    app.get(route, options, async (_request, reply) => {
      const build = await load();
      cache.serve(reply, route, () => build(context));
    });
  }
  fixed('/tags', async () => (await indexes()).tagsPage);
  fixed('/archive', async () => (await indexes()).archivePage);
  fixed('/subscribe', async () => (await indexes()).subscribePage, unlessImported);
  fixed('/robots.txt', async () => (await sitemaps()).robots);
  fixed('/sitemap.xml', async () => (await sitemaps()).sitemap);

  app.get('/', unlessAlternate, (request, reply) => {
    // WordPress's plain permalinks, such as /?p=7.
    if (request.url.includes('?') && findNoteByRoute(context, request.url)) {
      return answerNotFound(context, request, reply);
    }
    const feed = field(request.query, 'feed');
    if (/^(rss2?|atom)$/.test(feed))
      return reply.redirect(urls.absolute(feedRoute(feed === 'atom' ? feed : 'rss')), 301);
    return serveTimeline(context, cache, reply, '/', (site) => homeTimeline(context, site));
  });

  for (const route of ['/notes/:slug', '/:slug']) {
    app.get(route, unlessAlternate, (request, reply) => void servePermalink(context, cache, request, reply));
  }

  for (const [route, format] of Object.entries(USUAL_FEEDS)) {
    app.get(route, unlessImported, (_request, reply) => reply.redirect(urls.absolute(feedRoute(format)), 301));
  }

  app.get('/tags/:tag', (request, reply) => {
    const key = tagKey(field(request.params, 'tag'));
    serveTimeline(context, cache, reply, tagRoute(key), () => {
      const tag = findListedTag(db, key);
      if (!tag) throw notFound();
      return { scope: { tag: tag.tag }, head: { title: `#${tag.name}`, tag, section: 'tags' } };
    });
  });

  app.get('/archive/:year(^\\d{4}$)', unlessImported, async (request, reply) => {
    const year = field(request.params, 'year');
    const { yearTimeline } = await periods();
    serveTimeline(context, cache, reply, `/archive/${year}`, (site) => yearTimeline(context, site, year));
  });

  app.get('/archive/:year(^\\d{4}$)/:month(^(?:0?[1-9]|1[0-2])$)', async (request, reply) => {
    const month = `${field(request.params, 'year')}-${field(request.params, 'month').padStart(2, '0')}`;
    const { monthTimeline } = await periods();
    serveTimeline(context, cache, reply, `/archive/${month.replace('-', '/')}`, (site) => monthTimeline(site, month));
  });

  app.get('/photos', unlessImported, async (_request, reply) => {
    const { photoTimeline } = await photos();
    serveTimeline(context, cache, reply, '/photos', (site) => photoTimeline(context, site));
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

  fileRoutes(app, context, cache);
}
