import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../base/context.js';
import { field } from '../../base/http/serving/fields.js';
import type { Page } from '../../base/http/serving/representation.js';
import type { ResponseCache } from '../../base/http/serving/response-cache.js';
import { noteRoute } from '../../base/http/urls.js';
import { shorten } from '../../base/text.js';
import { expandLinks } from '../../core/notes/links.js';
import type { ShownNote } from '../../core/notes/note.js';
import { permalinkRoute } from '../../core/notes/permalinks.js';
import { findShownNote } from '../../core/notes/store.js';
import { isListed, isReachable } from '../../core/notes/visibility.js';
import { readSiteSettings } from '../../core/settings/store.js';
import { entryView } from './entry.js';
import { answerNotFound } from './error-pages.js';
import { sitePage } from './layout.js';
import { mentionsHtml } from './mentions.js';

export function notePage(context: Context, note: ShownNote, bar = ''): Page {
  const { db, urls } = context;
  const site = readSiteSettings(db);
  const entry = entryView(urls, site, note, 'page');
  const photo = note.warning ? undefined : note.attachments.find(({ kind }) => kind === 'photo');
  const mentions = mentionsHtml(context, site, note.id);
  const head = {
    stylesheet: mentions && 'mentions.css',
    title: note.title ?? (shorten(note.excerpt, 60) || entry.date),
    route: isListed(note) ? permalinkRoute(note) : undefined,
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
