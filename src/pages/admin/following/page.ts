import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { field } from '../../../base/http/serving/fields.js';
import { counted } from '../../../base/quantities.js';
import { federates } from '../../../core/settings/fediverse.js';
import { listStandings, type Standing } from '../../../operations/following/standing.js';
import { LIST_FILES } from '../../../operations/transfer/following/writing.js';
import { numberedPage, PAGE_SIZE } from '../frame/numbered-pages.js';
import { adminPage } from '../frame/page.js';
import { routeWith } from '../responses/place.js';

export const ROUTE = '/admin/following';

function folded(text: string): string {
  return text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
}

function matching(standings: Standing[], search: string): Standing[] {
  const words = folded(search).split(/\s+/);
  return standings.filter(({ source, marks, trouble }) => {
    const { name, ownName, handle, address, page, folder } = source;
    const text = folded([name, ownName, handle, address, page, folder, trouble?.label, ...marks].join(' '));
    return words.every((word) => text.includes(word));
  });
}

function headingOf({ trouble }: Standing): string {
  return trouble ? 'To look at' : 'You follow';
}

function grouped(shown: Standing[], all: Standing[]): object[] {
  return [...new Set(shown.map(headingOf))].map((heading) => {
    const belongs = (standing: Standing): boolean => headingOf(standing) === heading;
    return { heading, count: all.filter(belongs).length, rows: shown.filter(belongs) };
  });
}

/** `outcome` is what a form has to tell: a `problem` with what was `typed`, or the `report` on a list. */
export function showFollowing(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
  outcome: object = {},
): FastifyReply {
  const search = field(request.query, 'q').trim();
  const standings = listStandings(context);
  const found = matching(standings, search);
  const path = context.urls.path(`${ROUTE}?${new URLSearchParams({ q: search })}`);
  const { offset, pager } = numberedPage(request, path, found.length);
  const unasked = standings.filter(({ source }) => source.state === 'listed').length;
  return adminPage(context, request, reply, 'admin/following', {
    title: 'Following',
    styles: ['following.css'],
    typed: field(request.query, 'add'),
    federates: federates(context),
    total: standings.length,
    unasked: unasked > 0 && counted(unasked, 'account'),
    search,
    groups: grouped(found.slice(offset, offset + PAGE_SIZE), found),
    pager: { ...pager, labels: ['Previous', 'Next'] },
    back: routeWith(ROUTE, { q: search, page: field(request.query, 'page') }),
    downloads: LIST_FILES.filter(({ kind }) => standings.some(({ source }) => source.kind === kind)),
    ...outcome,
  });
}
