import type { FastifyReply } from 'fastify';
import type { Context } from '../../../../base/context.js';
import { renderView } from '../../../../base/http/serving/views.js';
import { sessionOf } from '../../../../core/sessions/session.js';
import { readSiteSettings } from '../../../../core/settings/store.js';
import { formatMoment } from '../../../site/dates.js';
import { isFromScript } from '../../frame/form-bodies.js';
import { redirectWithNotice } from '../../frame/page.js';
import type { Subject } from './subject.js';
import { actingView } from './view.js';

/** Ends a POST. The script gets what now stands under the post, and a plain form goes back to it. */
export function answerDone(context: Context, reply: FastifyReply, { entry, back }: Subject, text: string): unknown {
  if (!isFromScript(reply.request)) return redirectWithNotice(context, reply, back, text);
  const site = readSiteSettings(context.db);
  const html = renderView('admin/reader-acting', {
    urls: context.urls,
    csrf: sessionOf(reply.request)?.csrf,
    moment: (time: number) => formatMoment(site, time),
    acting: entry && actingView(context, entry, back),
  });
  return { text, html };
}
