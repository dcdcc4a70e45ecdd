import type { FastifyInstance } from 'fastify';
import type { Context } from '../../base/context.js';
import { type FeedFormat, feedRoute } from '../../base/http/feed-urls.js';
import { field } from '../../base/http/serving/fields.js';
import { onFirstUse } from '../../base/http/serving/lazy.js';
import type { ResponseCache } from '../../base/http/serving/response-cache.js';
import { redirectToAlternate } from './alternate-redirect.js';
import { yieldToImported } from './error-pages.js';
import { fileRoutes } from './files.js';
import { listRoutes } from './list-routes.js';
import { servePermalink } from './permalink.js';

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
  const { urls } = context;
  const unlessImported = { onRequest: yieldToImported(context) };
  const unlessAlternate = { onRequest: redirectToAlternate(context) };

  listRoutes(app, context, cache);

  for (const route of ['/notes/:slug', '/:slug']) {
    app.get(route, unlessAlternate, (request, reply) => void servePermalink(context, cache, request, reply));
  }

  for (const [route, format] of Object.entries(USUAL_FEEDS)) {
    app.get(route, unlessImported, (_request, reply) => reply.redirect(urls.absolute(feedRoute(format)), 301));
  }

  for (const [route, name] of [
    ['/robots.txt', 'robots'],
    ['/sitemap.xml', 'sitemap'],
  ] as const) {
    app.get(route, async (_request, reply) => {
      const build = (await sitemaps())[name];
      cache.serve(reply, route, () => build(context));
    });
  }

  app.get('/sitemap-:part(^[1-9]\\d{0,8}).xml', async (request, reply) => {
    const { sitemapPart } = await sitemaps();
    const part = Number(field(request.params, 'part'));
    cache.serve(reply, `/sitemap-${part}.xml`, () => sitemapPart(context, part));
  });

  fileRoutes(app, context, cache);
}
