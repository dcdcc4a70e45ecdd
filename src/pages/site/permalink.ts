import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../base/context.js';
import { field } from '../../base/http/serving/fields.js';
import type { Page } from '../../base/http/serving/representation.js';
import type { ResponseCache, Shortcut } from '../../base/http/serving/response-cache.js';
import { noteRoute, percentDecode } from '../../base/http/urls.js';
import { shorten } from '../../base/text.js';
import { firstNoteOf } from '../../core/conversations/ancestors.js';
import { answersBelow } from '../../core/conversations/answers-below.js';
import { partRoute, placeOf, routesOf } from '../../core/conversations/places.js';
import { alternatesOf } from '../../core/notes/alternates.js';
import { previewImage } from '../../core/notes/links.js';
import { noteBeside } from '../../core/notes/listing/lists.js';
import type { ShownNote } from '../../core/notes/note.js';
import { permalinkRoute } from '../../core/notes/permalinks.js';
import { findShownNote } from '../../core/notes/store.js';
import { isInTimeline, isListed, isReachable } from '../../core/notes/visibility.js';
import { fediverseHandle } from '../../core/settings/fediverse.js';
import type { SiteSettings } from '../../core/settings/store.js';
import { commentFormHtml } from './comment-form.js';
import { formatMoment } from './dates.js';
import { entryWithViewer } from './entry.js';
import { answerNotFound } from './error-pages.js';
import { frameOf, lastingSettings } from './frame.js';
import { withPlainHeadingIds } from './heading-ids.js';
import { sitePage } from './layout.js';
import { withParentCards } from './parent-cards.js';
import { mayLeadTo } from './reply-context.js';
import { responsesHtml } from './responses.js';

function neighbour(
  { db, urls }: Context,
  site: SiteSettings,
  side: 'before' | 'after',
  note: ShownNote,
): { path: string; label: string } | undefined {
  const other = isInTimeline(note) ? noteBeside(db, side, note) : undefined;
  if (!other) return undefined;
  const label = shorten(other.title ?? other.excerpt, 70) || formatMoment(site, other.publishedAt);
  return { path: urls.path(permalinkRoute(other)), label };
}

/** Where an answer stands in the conversation that it is part of. */
function conversationPath({ db, urls }: Context, note: ShownNote): string | undefined {
  const first = note.html.includes('<p class="context"') ? firstNoteOf(db, note) : note;
  return first !== note && mayLeadTo(first, note) ? urls.path(placeOf(db, { note }, first)) : undefined;
}

/** Which part of a long thread a request asks for. */
export function askedPart(request: FastifyRequest): number {
  return Number(/^[1-9]\d{0,3}$/.exec(field(request.query, 'responses'))?.[0] ?? 1);
}

export function notePage(context: Context, note: ShownNote, part = 1, bar = ''): Page {
  const { db, urls } = context;
  const site = lastingSettings(context);
  const isPage = note.postType === 'page';
  const entry = entryWithViewer(urls, site, withParentCards(context, note), 'page');
  entry.html &&= withPlainHeadingIds(entry.html);
  const { hasCommentForm, words } = frameOf(context, site);
  const commentForm = hasCommentForm() ? commentFormHtml(context, words, note) : '';
  const answers = answersBelow(db, note.id);
  const responses = responsesHtml(context, site, {
    first: note,
    answers,
    part,
    takesComments: commentForm !== '',
    isForOwner: bar !== '',
  });
  const conversation = conversationPath(context, note);
  const head = {
    stylesheet: (responses || conversation) && 'mentions.css',
    title: note.title ?? (shorten(note.excerpt, 60) || (isPage ? note.slug : entry.date)),
    route: isListed(note) ? partRoute(permalinkRoute(note), part) : undefined,
    description: note.excerpt,
    image: previewImage(db, note, urls),
    published: isPage ? undefined : entry.datetime,
    creator: fediverseHandle(context),
    alternates: alternatesOf(context, note),
  };
  const [older, newer] = [neighbour(context, site, 'before', note), neighbour(context, site, 'after', note)];
  const page = sitePage(context, site, 'note', head, {
    entry,
    isPage,
    bar,
    conversation,
    responses,
    commentForm,
    older,
    newer,
  });
  if (answers.length > 0 || part > 1) page.drawsOn = routesOf(note, answers);
  return page;
}

export function slugOf(request: FastifyRequest): string {
  return field(request.params, 'slug').normalize('NFC');
}

/** The canonical form of a request's `/notes/:slug` or `/:slug`. */
export function askedRoute(request: FastifyRequest): string {
  const postType = request.routeOptions.url === '/:slug' ? 'page' : 'note';
  return permalinkRoute({ slug: slugOf(request), postType });
}

function pageAt(context: Context, route: string, slug: string, part = 1): Page | undefined {
  const note = findShownNote(context.db, slug);
  return note && isReachable(note) && permalinkRoute(note) === route ? notePage(context, note, part) : undefined;
}

/** Most pages that miss the cache are notes, asked for by their exact address. Those need no router. */
export function noteShortcut(context: Context): Shortcut {
  const folder = noteRoute('');
  return {
    name: 'GET /notes/:slug',
    build: (url) =>
      url.startsWith(folder) ? pageAt(context, url, percentDecode(url.slice(folder.length))) : undefined,
  };
}

/** Serves a note or a page. Asked for as the other of the two, it redirects like any former address. */
export function servePermalink(
  context: Context,
  cache: ResponseCache,
  request: FastifyRequest,
  reply: FastifyReply,
): FastifyReply {
  const [route, part] = [askedRoute(request), askedPart(request)];
  const isServed = cache.serve(reply, partRoute(route, part), () => pageAt(context, route, slugOf(request), part));
  return isServed ? reply : answerNotFound(context, request, reply);
}
