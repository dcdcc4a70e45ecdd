import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { Unavailable } from '../../../base/errors.js';
import { HttpError } from '../../../base/http/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { nameOfSource, type Source } from '../../../core/following/source.js';
import { findSource, followsAnybody } from '../../../core/following/store.js';
import { useCache, writeCache } from '../../../core/reader/cache/cache.js';
import { markSeen, markStopped, type Place, readPlace } from '../../../core/reader/place.js';
import { type Entry, readTimeline } from '../../../core/reader/timeline.js';
import { feedHealth } from '../../../protocols/feeds/refreshing/health.js';
import { adminPage } from '../frame/page.js';
import { numberIn, routeWith } from '../responses/place.js';
import { isLookedAt } from '../responses/reading.js';
import { entryView, READER, READER_PAGE } from './entry-view.js';

export const POSTS_PER_PAGE = 20;

function askedSource({ db }: Context, query: unknown): Source | undefined {
  const source = findSource(db, numberIn(query, 'source'));
  if (!source && field(query, 'source')) throw new HttpError(404, 'You do not follow that any more.');
  return source;
}

/** Without script, the place is the head of the last page that was turned to. The page opens on a full disk too. */
async function notePlace(context: Context, { id }: Entry, place: Place, isFirstPage: boolean): Promise<void> {
  if (isFirstPage && id <= place.newestSeen) return;
  await writeCache(context, (cache) => (isFirstPage ? markSeen : markStopped)(cache, id)).catch((error) => {
    if (!(error instanceof Unavailable)) throw error;
  });
}

function sourceHead(context: Context, source: Source): object {
  const problem = source.state === 'refused' ? source.remark : feedHealth(context).get(source.id)?.problem;
  return {
    id: source.id,
    name: nameOfSource(source),
    isMuted: source.isMuted,
    problem,
    isWaiting: source.state === 'requested',
  };
}

export async function showReader(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { db, urls } = context;
  if (!followsAnybody(db)) return adminPage(context, request, reply, 'admin/reader-empty', { title: 'Reader' });
  const [source, q, before] = [
    askedSource(context, request.query),
    field(request.query, 'q').trim(),
    numberIn(request.query, 'before'),
  ];
  const { entries, older } = readTimeline(context, {
    limit: POSTS_PER_PAGE,
    source,
    query: q || undefined,
    before: before || undefined,
  });
  const routeFrom = (below = 0): string =>
    routeWith(READER, { source: String(source?.id ?? ''), q, before: String(below || '') });

  const keepsPlace = !source && !q;
  const place = keepsPlace ? useCache(context, readPlace) : { newestSeen: 0, stoppedAt: 0 };
  const [first] = entries;
  if (keepsPlace && first && isLookedAt(request)) await notePlace(context, first, place, !before);
  const stop = before
    ? undefined
    : entries.slice(1).find(({ id }) => id <= place.stoppedAt && place.stoppedAt < (first?.id ?? 0));
  const isBeyond = !before && older !== undefined && place.stoppedAt > 0 && place.stoppedAt < older;
  // A form returns to this very page, whatever has arrived meanwhile.
  const here = routeFrom(first && first.id + 1);

  return adminPage(context, request, reply, 'admin/reader', {
    ...READER_PAGE,
    title: source ? nameOfSource(source) : 'Reader',
    source: source && sourceHead(context, source),
    q,
    keepsPlace,
    isFirstPage: !before,
    entries: db.read(() =>
      entries.map((entry) => ({
        ...entryView(context, entry, `${here}#post-${entry.id}`),
        isNew: place.newestSeen > 0 && entry.id > place.newestSeen,
        isStop: entry === stop,
      })),
    ),
    resume: stop ? `#post-${stop.id}` : isBeyond && urls.path(routeFrom(place.stoppedAt + 1)),
    pager: {
      previous: before && urls.path(routeFrom()),
      next: older && urls.path(routeFrom(older)),
      labels: ['Newest', 'Older'],
    },
  });
}

/** From the script: the post that is at the top of the screen. */
export async function keepPlace(context: Context, { body }: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  if (followsAnybody(context.db)) await writeCache(context, (cache) => markStopped(cache, numberIn(body, 'at')));
  return reply.code(204).send();
}
