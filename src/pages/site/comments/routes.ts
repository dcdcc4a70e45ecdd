import { parse as parseForm } from 'node:querystring';
import type { FastifyInstance } from 'fastify';
import type { Context } from '../../../base/context.js';
import { lazyHandlers } from '../../../base/http/serving/lazy.js';
import { answerNotFound, yieldToImported } from '../error-pages.js';
import { frameOf, lastingSettings } from '../frame.js';

/** Far more than a comment may have, so that one which is too long comes back to its author. */
export const MAX_COMMENT_BYTES = 1024 * 1024;

export function commentRoutes(app: FastifyInstance, context: Context): void {
  const handler = lazyHandlers(context, () => import('./handlers.js'));
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('application/x-www-form-urlencoded', { parseAs: 'string' }, (_request, body, done) =>
    done(null, parseForm(String(body))),
  );
  app.get('/notes/:slug/comment', { onRequest: yieldToImported(context) }, (request, reply) =>
    frameOf(context, lastingSettings(context)).hasCommentForm()
      ? handler('showCommentPage')(request, reply)
      : answerNotFound(context, request, reply),
  );
  // Also while the form is off: someone may have been writing when it went.
  app.post('/notes/:slug/comment', { bodyLimit: MAX_COMMENT_BYTES }, handler('postComment'));
}
