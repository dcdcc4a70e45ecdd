import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { returnRoute } from '../../../core/sessions/return-address.js';
import { plainPage } from './page.js';
import type { Fields } from './submission.js';

export const NOT_SAVED_YET =
  'Nothing was saved, because this form was from an earlier session. Check it and send it again.';

/** For a form that was sent after its session ended: a page that holds the text until the owner has signed in again. */
export function holdForm(context: Context, request: FastifyRequest, reply: FastifyReply, fields: Fields): FastifyReply {
  const { _csrf, content, ...rest } = fields;
  return plainPage(context, reply, 'admin/held', {
    title: 'Your session has ended',
    route: returnRoute(request.url) || '/admin',
    content: content?.[0],
    hidden: Object.entries(rest).flatMap(([name, values]) => values.map((value) => ({ name, value }))),
  });
}
