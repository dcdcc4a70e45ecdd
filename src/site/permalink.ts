import type { FastifyReply, FastifyRequest } from 'fastify';
import { ownerBar } from '../admin/owner-bar.js';
import type { Context } from '../context.js';
import { field } from '../http/fields.js';
import type { Page } from '../http/representation.js';
import type { ResponseCache } from '../http/response-cache.js';
import { noteRoute } from '../http/urls.js';
import { expandLinks } from '../notes/links.js';
import type { ShownNote } from '../notes/note.js';
import { findShownNote } from '../notes/store.js';
import { shorten } from '../notes/text.js';
import { isListed, isReachable } from '../notes/visibility.js';
import { SESSION_COOKIE } from '../sessions/cookie.js';
import { readSiteSettings } from '../settings/store.js';
import { mentionsHtml } from '../webmention/display.js';
import { entryView } from './entry.js';
import { answerNotFound } from './error-pages.js';
import { sitePage } from './layout.js';

function notePage(context: Context, note: ShownNote, bar = ''): Page {
  const { db, urls } = context;
  const site = readSiteSettings(db);
  const entry = entryView(urls, site, note, 'page');
  const photo = note.attachments.find(({ kind }) => kind === 'photo');
  const mentions = mentionsHtml(context, site, note.id);
  const head = {
    stylesheet: mentions && 'mentions.css',
    title: note.title ?? (shorten(note.excerpt, 60) || entry.date),
    route: isListed(note) ? noteRoute(note.slug) : undefined,
    description: note.excerpt,
    image: photo && expandLinks(photo.url, urls),
    published: entry.datetime,
  };
  return sitePage(context, site, 'note', head, { entry, bar, mentions });
}

/** The owner's view of a note, in any state. It goes past the cache and stays `no-store`. */
async function serveToOwner(context: Context, reply: FastifyReply, slug: string): Promise<boolean> {
  const note = findShownNote(context.db, slug);
  const bar = note && (await ownerBar(context, reply.request, reply, note));
  if (!note || !bar) return false;
  const page = notePage(context, note, bar);
  reply
    .headers(page.headers ?? {})
    .type(page.type)
    .send(page.body);
  return true;
}

export async function servePermalink(
  context: Context,
  cache: ResponseCache,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<unknown> {
  const slug = field(request.params, 'slug').normalize('NFC');
  if (request.headers.cookie?.includes(SESSION_COOKIE) && (await serveToOwner(context, reply, slug))) return reply;

  const key = noteRoute(slug);
  cache.validate();
  if (cache.sendKept(reply, key)) return reply;
  const note = findShownNote(context.db, slug);
  if (!note || !isReachable(note)) return answerNotFound(context, request, reply);
  cache.send(reply, key, notePage(context, note));
  return reply;
}
