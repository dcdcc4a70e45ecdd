import type { FastifyReply } from 'fastify';
import type { Context } from '../../base/context.js';
import { HttpError, notFound } from '../../base/http/errors.js';
import { field } from '../../base/http/serving/fields.js';
import type { ResponseCache } from '../../base/http/serving/response-cache.js';
import { isListedAt, listedNotes, type Scope } from '../../core/notes/listing/lists.js';
import { type Cursor, formatCursor, parseCursor } from '../../core/notes/listing/paging.js';
import { readSiteSettings, type SiteSettings } from '../../core/settings/store.js';
import { entryView } from './entry.js';
import { type Head, sitePage } from './layout.js';

export const PAGE_SIZE = 20;

/** One list of notes: the home page, a tag or a month. */
export interface Timeline {
  scope: Scope;
  head: Omit<Head, 'route'>;
}

function positionIn(query: unknown): { side: 'before' | 'after'; cursor: Cursor } | undefined {
  const side = (['before', 'after'] as const).find((name) => field(query, name));
  if (!side) return undefined;
  const cursor = parseCursor(field(query, side));
  if (!cursor) throw new HttpError(400, `"${side}" is not a page of this list.`);
  return { side, cursor };
}

/** Serves the page of a timeline that the query asks for. `describe` is only called when it has to be built. */
export function serveTimeline(
  context: Context,
  cache: ResponseCache,
  reply: FastifyReply,
  route: string,
  describe: (site: SiteSettings) => Timeline,
): void {
  const { db, urls } = context;
  const position = positionIn(reply.request.query);
  const pageRoute = position ? `${route}?${position.side}=${formatCursor(position.cursor)}` : route;
  // A made-up cursor still gets its page, but no place in the cache.
  const key = !position || isListedAt(db, position.cursor) ? pageRoute : undefined;

  cache.serve(reply, key, () => {
    const site = readSiteSettings(db);
    const { scope, head } = describe(site);
    const notes = listedNotes(db, {
      ...scope,
      ...(position && { [position.side]: position.cursor }),
      limit: PAGE_SIZE,
    });
    if (notes.length === 0 && pageRoute !== '/') throw notFound();
    const linkPast = (side: 'before' | 'after', edge: Cursor | undefined): string | undefined =>
      edge && listedNotes(db, { ...scope, [side]: edge, limit: 1 }).length > 0
        ? urls.path(`${route}?${side}=${formatCursor(edge)}`)
        : undefined;
    const data = {
      entries: notes.map((note) => entryView(urls, site, note, 'list')),
      newer: position && linkPast('after', notes[0]),
      older: linkPast('before', notes.at(-1)),
    };
    return sitePage(context, site, 'timeline', { ...head, route: pageRoute }, data);
  });
}
