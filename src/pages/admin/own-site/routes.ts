import type { FastifyInstance } from 'fastify';
import type { Context } from '../../../base/context.js';
import type { PageSender, ResponseCache } from '../../../base/http/serving/response-cache.js';
import { findSession, sessionOf } from '../../../core/sessions/session.js';
import { listRoutes } from '../../site/list-routes.js';
import { serveOwnPermalink } from './permalink.js';
import { sendToOwner } from './send.js';

function ownersPages(context: Context, cache: ResponseCache): PageSender {
  return {
    serve(reply, key, build) {
      if (!sessionOf(reply.request)) return cache.serve(reply, key, build);
      const page = context.db.read(build);
      if (page) sendToOwner(context, reply, page);
      return page !== undefined;
    },
    send(reply, key, page) {
      if (sessionOf(reply.request)) sendToOwner(context, reply, page);
      else cache.send(reply, key, page);
    },
  };
}

/** The site's pages, for a request with the session's cookie. If that names no session, the answer is the readers'. */
export function ownSiteRoutes(app: FastifyInstance, context: Context, cache: ResponseCache): void {
  for (const route of ['/notes/:slug', '/:slug']) {
    app.get(route, (request, reply) => serveOwnPermalink(context, cache, request, reply));
  }
  app.register(async (lists) => {
    lists.addHook('onRequest', async (_request, reply) => void (await findSession(context, reply)));
    listRoutes(lists, context, ownersPages(context, cache));
  });
}
