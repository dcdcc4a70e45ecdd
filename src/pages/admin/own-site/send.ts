import type { FastifyReply } from 'fastify';
import type { Context } from '../../../base/context.js';
import type { Page } from '../../../base/http/serving/representation.js';
import { renderView } from '../../../base/http/serving/views.js';
import { readSiteSettings } from '../../../core/settings/store.js';
import { assetPath } from '../../site/assets.js';
import { navigation } from '../frame/navigation.js';

/** Sends one of the site's pages with the owner's buttons on it. It goes past the cache and stays `no-store`. */
export function sendToOwner(context: Context, reply: FastifyReply, page: Page): FastifyReply {
  const { db, urls } = context;
  const style = `<link rel="stylesheet" href="${assetPath(urls, readSiteSettings(db), 'owner.css')}">`;
  const news = navigation(context, '/admin').main.filter(({ badge }) => badge?.count);
  const tools = renderView('admin/owner-tools', { urls, news });
  const body = String(page.body)
    .replace('</head>', (end) => style + end)
    .replace(/<\/body>\s*<\/html>\s*$/, (end) => tools + end);
  return reply
    .headers(page.headers ?? {})
    .type(page.type)
    .send(body);
}
