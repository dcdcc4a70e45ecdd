import type { FastifyReply, FastifyRequest } from 'fastify';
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
import { readSiteSettings } from '../settings/store.js';
import { mentionsHtml } from '../webmention/display.js';
import { entryView } from './entry.js';
import { answerNotFound } from './error-pages.js';
import { sitePage } from './layout.js';

export function notePage(context: Context, note: ShownNote, bar = ''): Page {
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

export function slugOf(request: FastifyRequest): string {
  return field(request.params, 'slug').normalize('NFC');
}

export function servePermalink(
  context: Context,
  cache: ResponseCache,
  request: FastifyRequest,
  reply: FastifyReply,
): FastifyReply {
  const slug = slugOf(request);
  const isServed = cache.serve(reply, noteRoute(slug), () => {
    const note = findShownNote(context.db, slug);
    return note && isReachable(note) ? notePage(context, note) : undefined;
  });
  return isServed ? reply : answerNotFound(context, request, reply);
}
