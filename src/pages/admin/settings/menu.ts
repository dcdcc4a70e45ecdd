import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { field, fields } from '../../../base/http/serving/fields.js';
import { isWebUrl } from '../../../base/http/urls.js';
import { shorten, shortUrl } from '../../../base/text.js';
import { findNoteByRoute } from '../../../core/notes/addresses.js';
import { listedPages, type NoteLabel } from '../../../core/notes/listing/lists.js';
import { permalinkRoute } from '../../../core/notes/permalinks.js';
import { isReachable } from '../../../core/notes/visibility.js';
import { MAX_MENU_ITEMS } from '../../../core/settings/checks.js';
import { isSection, SECTIONS } from '../../../core/settings/sections.js';
import { type MenuItem, readSetting } from '../../../core/settings/store.js';
import { updateSiteSettings } from '../../../core/update-settings.js';
import { siteWords } from '../../../core/words/words.js';
import { menuAddress, withMenuAddresses } from '../../site/menu-addresses.js';
import { type Problem, reportProblem } from '../frame/failure.js';
import { adminPage, redirectWithNotice } from '../frame/page.js';

const MAX_OFFERED_PAGES = 30;
const LABEL_LENGTH = 40;

function labelOf({ title, slug }: NoteLabel): string {
  return shorten(title ?? slug, LABEL_LENGTH);
}

/** Takes what people type: the site's own address in full, `about`, or `example.com`. */
function itemFrom(context: Context, label: string, typed: string): MenuItem {
  const isBare = /^[^/:\s][^:\s]*$/.test(typed);
  const prefix = /^[^/]+@/.test(typed) ? 'mailto:' : /^[^/]+\./.test(typed) ? 'https://' : '/';
  const whole = isBare ? prefix + typed : typed;
  const route = context.urls.routeOf(whole);
  const url = route === undefined ? menuAddress(context, whole) : route + new URL(whole).hash;
  if (label || isSection(url)) return { label, url };
  const note = url.startsWith('/') ? findNoteByRoute(context, url) : undefined;
  // The title of a hidden page is not for readers.
  if (note && isReachable(note)) return { label: labelOf(note), url };
  return { label: isWebUrl(url) ? shorten(shortUrl(url), LABEL_LENGTH) : '', url };
}

/** The rows as they were typed, after what the button that was pressed does to them. */
function menuIn(context: Context, body: unknown): MenuItem[] {
  const labels = fields(body, 'label');
  const rows = fields(body, 'url').map((url, at) => itemFrom(context, labels[at]?.trim() ?? '', url.trim()));
  const [raised, removed, added] = [Number(field(body, 'raise')), field(body, 'remove'), field(body, 'add')];
  if (raised > 0) rows.splice(raised - 1, 0, ...rows.splice(raised, 1));
  if (added) rows.push(itemFrom(context, '', added));
  return rows.filter(({ label, url }, at) => (label || url) && String(at) !== removed);
}

function menuPage(context: Context, reply: FastifyReply, menu: MenuItem[], problem?: Problem): FastifyReply {
  const words = siteWords(context.db);
  const rows = menu.map(({ label, url }) => {
    const note = url.startsWith('/') && !isSection(url) ? findNoteByRoute(context, url) : undefined;
    return { label, url, usual: isSection(url) ? words.text(SECTIONS[url]) : '', isHidden: note && !isReachable(note) };
  });
  const offers = [
    ...listedPages(context.db, MAX_OFFERED_PAGES).map((page) => ({ label: labelOf(page), url: permalinkRoute(page) })),
    ...Object.entries(SECTIONS).map(([url, phrase]) => ({ label: words.text(phrase), url })),
  ].filter((offer) => !menu.some(({ url }) => url === offer.url));
  const data = { rows, offers, problem, hasRoom: menu.length < MAX_MENU_ITEMS };
  return adminPage(context, reply.request, reply, 'admin/menu', { title: 'Menu', styles: ['admin-site.css'], ...data });
}

export function showMenu(context: Context, _request: FastifyRequest, reply: FastifyReply): FastifyReply {
  return menuPage(context, reply, withMenuAddresses(context, readSetting(context.db, 'menu')));
}

export async function saveMenu(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const menu = menuIn(context, request.body);
  try {
    await updateSiteSettings(context.db, { menu });
  } catch (error) {
    return menuPage(context, reply, menu, reportProblem(reply, error));
  }
  return redirectWithNotice(context, reply, '/admin/menu', 'Saved.');
}
