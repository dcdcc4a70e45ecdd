import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import type { Db } from '../../../base/db/db.js';
import { field } from '../../../base/http/serving/fields.js';
import type { ActivityEvent } from '../../../core/activity/event.js';
import { listFold, listLines } from '../../../core/activity/lines.js';
import { lastEventId } from '../../../core/activity/store.js';
import { countUnread, markAllRead, markLineRead, markRead } from '../../../core/activity/unread.js';
import { PAGE_SIZE } from '../frame/numbered-pages.js';
import { adminPage } from '../frame/page.js';
import { EVERYTHING, FILTERS, filterTabs } from '../responses/filters.js';
import { backToPlace, listData, numberIn, placeIn, routeWith } from '../responses/place.js';
import { markIfSeen } from '../responses/reading.js';
import { eventRow, lineRow } from './rows.js';

const ROUTE = '/admin/activity';

/** What the address asks for: a filter, or one `line` unfolded. A page is named by the event that it comes after. */
interface Asked {
  show: string;
  line: string;
  before: number;
}

interface Page {
  before: number;
  events: ActivityEvent[];
  hasOlder: boolean;
}

function readPage(db: Db, { show, line, before }: Asked): Page {
  const { kinds } = FILTERS.get(show) ?? EVERYTHING;
  const wanted = { kinds, before: before || Number.MAX_SAFE_INTEGER, limit: PAGE_SIZE + 1 };
  const events = line ? listFold(db, line, wanted.before, wanted.limit) : listLines(db, wanted);
  return { before, events: events.slice(0, PAGE_SIZE), hasOlder: events.length > PAGE_SIZE };
}

/** If news has pushed the owner's row off its page meanwhile, the page begins with that row. */
function pageWith(db: Db, asked: Asked, at: number): Page {
  const page = readPage(db, asked);
  const isPushedOff = at > 0 && page.hasOlder && page.events.every(({ id }) => id > at);
  return isPushedOff ? readPage(db, { ...asked, before: at + 1 }) : page;
}

function askedIn(query: unknown): Asked {
  return {
    show: FILTERS.has(field(query, 'show')) ? field(query, 'show') : '',
    line: /^[a-z]+-\d+$/.exec(field(query, 'line'))?.[0] ?? '',
    before: numberIn(query, 'before'),
  };
}

export async function showActivity(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { db, urls } = context;
  const asked = askedIn(request.query);
  const { show, line } = asked;
  const { before, events, hasOlder } = pageWith(db, asked, numberIn(request.query, 'at'));
  const fieldsFor = (id = 0): Record<string, string> => ({ show, line, before: id ? String(id) : '' });
  const place = placeIn(request, ROUTE, fieldsFor(before));
  const [rowOf, mark] = line ? [eventRow, markRead] : [lineRow, markLineRead];
  const rows = db.read(() => events.flatMap((event) => rowOf(context, event, place) ?? []));
  if (countUnread(db) > 0) await markIfSeen(db, request, (time) => events.map((event) => mark(db, event, time)));
  return adminPage(context, request, reply, 'admin/activity', {
    ...listData(place, rows),
    title: 'Activity',
    tabs: filterTabs(db, line ? '' : show || 'all'),
    show,
    isFirstPage: !before,
    unreadUpTo: countUnread(db) > 0 && lastEventId(db),
    pager: {
      previous: before && urls.path(routeWith(ROUTE, fieldsFor())),
      next: hasOlder && urls.path(routeWith(ROUTE, fieldsFor(events.at(-1)?.id))),
      labels: ['Newest', 'Older'],
    },
  });
}

export async function readAll(context: Context, { body }: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  await context.db.write(() => markAllRead(context.db, numberIn(body, 'up-to')));
  return backToPlace(context, reply, 'All is marked as read.');
}
