import type { FastifyReply } from 'fastify';
import type { Context } from '../../base/context.js';
import { HttpError, notFound } from '../../base/http/errors.js';
import { field } from '../../base/http/serving/fields.js';
import type { Page } from '../../base/http/serving/representation.js';
import type { PageSender } from '../../base/http/serving/response-cache.js';
import { answersBelow } from '../../core/conversations/answers-below.js';
import { routesOf } from '../../core/conversations/places.js';
import { tallyOf } from '../../core/conversations/tally.js';
import { alternatesOf } from '../../core/notes/alternates.js';
import { isListedAt, listedNotes, type Scope } from '../../core/notes/listing/lists.js';
import { type Cursor, formatCursor, parseCursor } from '../../core/notes/listing/paging.js';
import type { ShownNote } from '../../core/notes/note.js';
import { fediverseHandle } from '../../core/settings/fediverse.js';
import { readSiteSettings, type SiteSettings } from '../../core/settings/store.js';
import { wordsIn } from '../../core/words/words.js';
import { countsOf } from './counts.js';
import { type EntryView, entryWithViewer } from './entry.js';
import { type Head, sitePage } from './layout.js';
import { withParentCards } from './parent-cards.js';

export const PAGE_SIZE = 20;
/** The latest. Any others stay in their place in the timeline. */
export const MAX_PINNED = 10;

interface ListedEntry extends EntryView {
  counts?: string;
  /** The pages whose responses it counts. */
  drawsOn?: string[];
}

/** One list of notes: the home page, a tag, a year, a month or the photos. */
export interface Timeline {
  scope: Scope;
  head: Omit<Head, 'route'>;
  /** Default: `timeline`. */
  view?: string;
  /** Otherwise a list with no note does not exist. */
  mayBeEmpty?: boolean;
  /** What the view gets for the notes of a page. Default: their entries. */
  data?(notes: ShownNote[], isFirstPage: boolean): { entries?: ListedEntry[]; [name: string]: unknown };
}

interface Position {
  side: 'before' | 'after';
  cursor: Cursor;
}

function positionIn(query: unknown): Position | undefined {
  const side = (['before', 'after'] as const).find((name) => field(query, name));
  if (!side) return undefined;
  const cursor = parseCursor(field(query, side));
  if (!cursor) throw new HttpError(400, `"${side}" is not a page of this list.`);
  return { side, cursor };
}

function routeAt(route: string, position: Position | undefined): string {
  return position ? `${route}?${position.side}=${formatCursor(position.cursor)}` : route;
}

export function entriesOf(context: Context, site: SiteSettings, notes: ShownNote[]): ListedEntry[] {
  const { db, urls } = context;
  return notes.map((note) => {
    const answers = answersBelow(db, note.id);
    return {
      ...entryWithViewer(urls, site, withParentCards(context, note), 'list'),
      counts: countsOf(wordsIn(site.language), tallyOf(db, note.id, answers)),
      drawsOn: routesOf(note, answers),
    };
  });
}

export function homeTimeline(context: Context, site: SiteSettings): Timeline {
  return {
    scope: {},
    head: { alternates: alternatesOf(context) },
    mayBeEmpty: true,
    data(notes, isFirstPage) {
      const pinned = isFirstPage ? listedNotes(context.db, { only: 'pinned', limit: MAX_PINNED }) : [];
      const others = notes.filter((note) => !pinned.some(({ id }) => id === note.id));
      return {
        entries: entriesOf(context, site, [...pinned, ...others]),
        pinnedCount: pinned.length,
        handle: fediverseHandle(context),
      };
    },
  };
}

export function timelinePage(
  context: Context,
  site: SiteSettings,
  route: string,
  { scope, head, view = 'timeline', mayBeEmpty, data }: Timeline,
  position?: Position,
): Page {
  const { db, urls } = context;
  const notes = listedNotes(db, { ...scope, ...(position && { [position.side]: position.cursor }), limit: PAGE_SIZE });
  if (notes.length === 0 && (position || !mayBeEmpty)) throw notFound();
  const linkPast = (side: Position['side'], cursor: Cursor | undefined): string | undefined =>
    cursor && listedNotes(db, { ...scope, [side]: cursor, limit: 1 }).length > 0
      ? urls.path(routeAt(route, { side, cursor }))
      : undefined;
  const newer = position && linkPast('after', notes[0]);
  const shown = data?.(notes, !newer) ?? { entries: entriesOf(context, site, notes) };
  const older = linkPast('before', notes.at(-1));
  const page = sitePage(context, site, view, { ...head, route: routeAt(route, position) }, { ...shown, newer, older });
  return { ...page, drawsOn: shown.entries?.flatMap((entry) => entry.drawsOn ?? []) };
}

/** Serves the page of a timeline that the query asks for. `describe` is only called when it has to be built. */
export function serveTimeline(
  context: Context,
  pages: PageSender,
  reply: FastifyReply,
  route: string,
  describe: (site: SiteSettings) => Timeline,
): void {
  const { db } = context;
  const position = positionIn(reply.request.query);
  // A made-up cursor still gets its page, but no place in the cache.
  const key = !position || isListedAt(db, position.cursor) ? routeAt(route, position) : undefined;
  pages.serve(reply, key, () => {
    const site = readSiteSettings(db);
    return timelinePage(context, site, route, describe(site), position);
  });
}
