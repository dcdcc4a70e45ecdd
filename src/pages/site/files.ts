import type { FastifyInstance } from 'fastify';
import type { Context } from '../../base/context.js';
import { notFound } from '../../base/http/errors.js';
import { IMMUTABLE_CACHING, PUBLIC_CACHING } from '../../base/http/headers.js';
import { field } from '../../base/http/serving/fields.js';
import { onFirstUse } from '../../base/http/serving/lazy.js';
import type { ResponseCache } from '../../base/http/serving/response-cache.js';
import { thumbnailRoute } from '../../core/cards/card.js';
import { findThumbnail } from '../../core/cards/store.js';
import { faceRoute, findFacePicture } from '../../core/people/faces.js';
import { readSiteSettings } from '../../core/settings/store.js';
import { assetPath, findAsset, isWorthCaching } from './assets.js';
import { yieldToImported } from './error-pages.js';

const icons = onFirstUse(() => import('./icon.js'));

/** A browser may keep a picture, but a shared cache has to let go soon of one that the owner removed. */
const PICTURE_CACHING = 'public, max-age=86400, s-maxage=120';

/** What pages load, but for uploads: styles, the icon, the thumbnails of cards, and faces. */
export function fileRoutes(app: FastifyInstance, context: Context, cache: ResponseCache): void {
  const { db, urls } = context;

  app.get('/static/:name', (request, reply) => {
    const name = field(request.params, 'name');
    const site = readSiteSettings(db);
    const asset = findAsset(name, site);
    if (!asset) throw notFound();
    const isVersioned = field(request.query, 'v') === asset.version;
    const headers = { 'Cache-Control': isVersioned ? IMMUTABLE_CACHING : PUBLIC_CACHING };
    const key = `/static/${name}${isVersioned ? `?v=${asset.version}` : ''}`;
    cache.serve(reply, isWorthCaching(name, site) ? key : undefined, () => ({ ...asset, headers }));
  });

  app.get('/favicon.ico', { onRequest: yieldToImported(context) }, async (_request, reply) => {
    const site = readSiteSettings(db);
    const icon = site.avatar && (await (await icons()).avatarIcon(context, site.avatar));
    if (!icon) return reply.redirect(assetPath(urls, site, 'icon.svg'), 302);
    return reply.type('image/png').header('Cache-Control', PICTURE_CACHING).send(icon);
  });

  for (const [route, find] of [
    [thumbnailRoute, findThumbnail],
    [faceRoute, findFacePicture],
  ] as const) {
    app.get(route(':name'), (request, reply) => {
      const picture = find(db, field(request.params, 'name'));
      if (!picture) throw notFound();
      reply.type('image/jpeg').header('Cache-Control', PICTURE_CACHING).send(picture);
    });
  }
}
