import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { HTML, renderView } from '../../../base/http/serving/views.js';
import { permalinkRoute } from '../../../core/notes/permalinks.js';
import { findNote } from '../../../core/notes/store.js';
import { sessionOf } from '../../../core/sessions/session.js';
import { readSiteSettings } from '../../../core/settings/store.js';
import { wordsIn } from '../../../core/words/words.js';
import { assetPath } from '../../site/assets.js';
import { formatMoment } from '../../site/dates.js';
import { backupWarning } from './backup-warning.js';
import { ADMIN_HEADERS } from './headers.js';
import { type Menus, navigation } from './navigation.js';
import { leaveNotice, type Notice, takeNotice } from './notice.js';
import { offersPasskey } from './passkey-offer.js';
import { pushDeviceOf } from './push-device.js';
import { standingNotices } from './standing-notices.js';

/** A view also gets `urls`, `site`, `csrf` and `moment(time)`. It brings its own `<h1>`. */
export interface PageData {
  title: string;
  /** Scripts built from src/browser/, such as `editor.js`. */
  scripts?: string[];
  /** Further stylesheets in static/. */
  styles?: string[];
  /** Seconds after which the browser loads the page again. */
  refresh?: number;
  /** The view includes `admin/flash` itself, where the owner will look for it. */
  placesNotice?: boolean;
  [name: string]: unknown;
}

function send(context: Context, reply: FastifyReply, view: string, data: PageData, menus?: Menus): FastifyReply {
  const { db, urls } = context;
  const site = readSiteSettings(db);
  const notice = takeNotice(context, reply);
  const note = notice?.note ? findNote(db, notice.note) : undefined;
  // The admin runs left to right, which would scramble such a date.
  const dated = wordsIn(site.language).direction === 'rtl' ? { ...site, language: 'en' } : site;
  const shared = {
    urls,
    site,
    csrf: sessionOf(reply.request)?.csrf,
    moment: (time: number) => formatMoment(dated, time),
    here: reply.request.url,
    flash: notice && { ...notice, note: note && { id: note.id, state: note.state, route: permalinkRoute(note) } },
    ...data,
  };
  const page = renderView('admin/layout', {
    ...shared,
    menus,
    offersPasskey: menus !== undefined && offersPasskey(context, reply.request),
    backupWarning: menus && backupWarning(context, reply.request.url),
    standingNotices: menus ? standingNotices(context, reply.request.url) : [],
    pushDevice: menus && pushDeviceOf(context, reply.request),
    asset: (name: string) => assetPath(urls, site, name),
    body: renderView(view, shared),
  });
  return reply.type(HTML).send(page);
}

/** Sends a view, such as `admin/notes`, inside the admin's layout. */
export function adminPage(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
  view: string,
  data: PageData,
): FastifyReply {
  return send(context, reply, view, data, navigation(context, request.url));
}

/** The same with no menus, for signing in and out. `headers` override the admin's own. */
export function plainPage(
  context: Context,
  reply: FastifyReply,
  view: string,
  data: PageData,
  headers: Record<string, string> = {},
): FastifyReply {
  return send(context, reply.headers({ ...ADMIN_HEADERS, ...headers }), view, data);
}

/** Ends a POST: goes to `route`, whose page then shows the notice once. */
export function redirectWithNotice(
  context: Context,
  reply: FastifyReply,
  route: string,
  notice: string | Notice,
): FastifyReply {
  leaveNotice(context, reply, typeof notice === 'string' ? { text: notice } : notice);
  return reply.redirect(context.urls.path(route), 303);
}
