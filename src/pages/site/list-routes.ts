import type { FastifyInstance } from 'fastify';
import type { Context } from '../../base/context.js';
import { notFound } from '../../base/http/errors.js';
import { feedRoute } from '../../base/http/feed-urls.js';
import { field } from '../../base/http/serving/fields.js';
import { onFirstUse } from '../../base/http/serving/lazy.js';
import type { PageSender } from '../../base/http/serving/response-cache.js';
import { tagRoute } from '../../base/http/urls.js';
import { findNoteByRoute } from '../../core/notes/addresses.js';
import { findListedTag, tagKey } from '../../core/notes/tags.js';
import { redirectToAlternate } from './alternate-redirect.js';
import { answerNotFound, yieldToImported } from './error-pages.js';
import { homeTimeline, serveTimeline } from './timeline.js';

const indexes = onFirstUse(() => import('./indexes.js'));
const periods = onFirstUse(() => import('./periods.js'));
const photos = onFirstUse(() => import('./photos.js'));
const search = onFirstUse(() => import('./search.js'));

/** The home page, and every other page that leads to notes. */
export function listRoutes(app: FastifyInstance, context: Context, pages: PageSender): void {
  const { db, urls } = context;
  const unlessImported = { onRequest: yieldToImported(context) };

  app.get('/', { onRequest: redirectToAlternate(context) }, (request, reply) => {
    // WordPress's plain permalinks, such as /?p=7.
    if (request.url.includes('?') && findNoteByRoute(context, request.url)) {
      return answerNotFound(context, request, reply);
    }
    const feed = field(request.query, 'feed');
    if (/^(rss2?|atom)$/.test(feed))
      return reply.redirect(urls.absolute(feedRoute(feed === 'atom' ? feed : 'rss')), 301);
    return serveTimeline(context, pages, reply, '/', (site) => homeTimeline(context, site));
  });

  for (const [route, name, options] of [
    ['/tags', 'tagsPage', {}],
    ['/archive', 'archivePage', {}],
    ['/subscribe', 'subscribePage', unlessImported],
  ] as const) {
    app.get(route, options, async (_request, reply) => {
      const build = (await indexes())[name];
      pages.serve(reply, route, () => build(context));
    });
  }

  app.get('/tags/:tag', (request, reply) => {
    const key = tagKey(field(request.params, 'tag'));
    serveTimeline(context, pages, reply, tagRoute(key), () => {
      const tag = findListedTag(db, key);
      if (!tag) throw notFound();
      return { scope: { tag: tag.tag }, head: { title: `#${tag.name}`, tag, section: 'tags' } };
    });
  });

  app.get('/archive/:year(^\\d{4}$)', unlessImported, async (request, reply) => {
    const year = field(request.params, 'year');
    const { yearTimeline } = await periods();
    serveTimeline(context, pages, reply, `/archive/${year}`, (site) => yearTimeline(context, site, year));
  });

  app.get('/archive/:year(^\\d{4}$)/:month(^(?:0?[1-9]|1[0-2])$)', async (request, reply) => {
    const month = `${field(request.params, 'year')}-${field(request.params, 'month').padStart(2, '0')}`;
    const { monthTimeline } = await periods();
    serveTimeline(context, pages, reply, `/archive/${month.replace('-', '/')}`, (site) => monthTimeline(site, month));
  });

  app.get('/photos', unlessImported, async (_request, reply) => {
    const { photoTimeline } = await photos();
    serveTimeline(context, pages, reply, '/photos', (site) => photoTimeline(context, site));
  });

  // Not kept: anyone can make up queries without end.
  app.get('/search', async (request, reply) =>
    pages.send(reply, undefined, (await search()).searchPage(context, request.query)),
  );
}
