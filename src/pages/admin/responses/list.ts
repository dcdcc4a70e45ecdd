import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { field } from '../../../base/http/serving/fields.js';
import { eventOfMessage, eventOfResponse } from '../../../core/activity/store.js';
import { markRead } from '../../../core/activity/unread.js';
import { peopleWithRules } from '../../../core/people/store.js';
import { listDomainRules } from '../../../core/responses/domains.js';
import { waitingReactions } from '../../../core/responses/moderation.js';
import { countMessages, listMessages } from '../../../core/responses/private-messages.js';
import { countResponses, listResponses } from '../../../core/responses/store.js';
import { numberedPage, PAGE_SIZE } from '../frame/numbered-pages.js';
import { adminPage } from '../frame/page.js';
import { filterTabs } from './filters.js';
import { listData, placeIn } from './place.js';
import { isNew, markIfSeen } from './reading.js';
import { messageRow, responseRow } from './row.js';
import { ruleFields } from './rules.js';

const LISTS = { pending: 'Waiting', approved: 'Approved', rejected: 'Rejected', private: 'Messages' };
const NAMES = Object.keys(LISTS) as (keyof typeof LISTS)[];

export async function showResponses(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { db, urls } = context;
  const status = NAMES.find((name) => name === field(request.query, 'status')) ?? 'pending';
  const lists = NAMES.map((name) => ({
    name,
    label: LISTS[name],
    count: name === 'private' ? countMessages(db) : countResponses(db, name),
  }));
  const count = lists.find(({ name }) => name === status)?.count ?? 0;
  const { offset, pager } = numberedPage(request, urls.path(`/admin/mentions?status=${status}`), count);
  const place = placeIn(request, '/admin/mentions', { status, page: offset ? String(offset / PAGE_SIZE + 1) : '' });
  const found =
    status === 'private' ? listMessages(db, PAGE_SIZE, offset) : listResponses(db, status, PAGE_SIZE, offset);
  const events = found.map((said) => ('status' in said ? eventOfResponse : eventOfMessage)(db, said.id));
  const rows = found.map((said, index) => {
    const seen = { id: said.id, isNew: status !== 'rejected' && isNew(events[index], place) };
    return 'status' in said ? responseRow(context, said, seen) : messageRow(context, said, seen);
  });
  const unread = events.flatMap((event) => (event?.readAt === null ? event : []));
  if (unread.length > 0) await markIfSeen(db, request, (time) => unread.map((event) => markRead(db, event, time)));
  const isAtRules = field(request.query, 'at') === 'rules';
  return adminPage(context, request, reply, 'admin/responses', {
    ...listData(place, rows),
    ...(isAtRules && { isAtRules, placesNotice: true }),
    title: LISTS[status],
    tabs: filterTabs(db, status === 'pending' ? status : ''),
    status,
    lists: lists.filter((list) => list.name !== 'private' || list.count > 0 || status === 'private'),
    reactions: status === 'pending' && waitingReactions(db),
    domains: listDomainRules(db),
    accounts: peopleWithRules(db).map(ruleFields),
    pager,
  });
}
