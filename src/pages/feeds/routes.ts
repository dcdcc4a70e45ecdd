import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../base/context.js';
import { ALL_FEED_FORMATS, FEED_FORMATS } from '../../base/http/feed-urls.js';
import { field } from '../../base/http/serving/fields.js';
import { onFirstUse } from '../../base/http/serving/lazy.js';
import type { ResponseCache } from '../../base/http/serving/response-cache.js';

const sending = onFirstUse(() => import('./send.js'));

export function feedRoutes(app: FastifyInstance, context: Context, cache: ResponseCache): void {
  for (const format of ALL_FEED_FORMATS) {
    const handler = async (request: FastifyRequest, reply: FastifyReply): Promise<void> => {
      const { sendFeed } = await sending();
      await sendFeed(context, cache, reply, format, field(request.params, 'tag') || undefined);
    };
    app.get(`/${FEED_FORMATS[format].file}`, handler);
    app.get(`/tags/:tag/${FEED_FORMATS[format].file}`, handler);
  }
}
