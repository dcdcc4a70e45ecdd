// The owner's place in a list. It travels in the address, so it is kept without script.

import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { field } from '../../../base/http/serving/fields.js';
import { HOUR_MS } from '../../../base/quantities.js';
import { returnRoute } from '../../../core/sessions/return-address.js';
import type { Notice } from '../frame/notice.js';
import { type PageData, redirectWithNotice } from '../frame/page.js';
import type { Row } from './row.js';

/** A tab that is loaded again after this long begins a new visit. */
const VISIT_MS = HOUR_MS;

export interface Place {
  /** The page, for a form to come back to. A row adds `&at=` and its id. */
  route: string;
  /** The id of the row that the owner has just acted on. It may be gone. */
  at: number;
  /** When the owner opened the list. What was unread then is still marked after each thing that they do in it. */
  since: number;
}

export function numberIn(source: unknown, name: string): number {
  const text = field(source, name);
  return /^\d{1,15}$/.test(text) ? Number(text) : 0;
}

export function routeWith(path: string, fields: Record<string, string>): string {
  const query = String(new URLSearchParams(Object.entries(fields).filter(([, value]) => value !== '')));
  return query ? `${path}?${query}` : path;
}

/** `page` has what else the address needs to show the same page again. */
export function placeIn({ query }: FastifyRequest, path: string, page: Record<string, string>): Place {
  const began = numberIn(query, 'since');
  const since = began > Date.now() - VISIT_MS ? began : Date.now();
  return { route: routeWith(path, { ...page, since: String(since) }), at: numberIn(query, 'at'), since };
}

/** The index of the row at the place, or of the one that has moved up into it. */
function indexAt({ at }: Place, rows: Row[]): number | undefined {
  const indexes = [rows.findIndex(({ id }) => id === at), rows.findIndex(({ id }) => id < at), rows.length];
  return at ? indexes.find((index) => index >= 0) : undefined;
}

/** What a page needs for the view `admin/activity-list`. */
export function listData(place: Place, rows: Row[]): Omit<PageData, 'title'> {
  return {
    styles: ['faces.css', 'activity.css'],
    scripts: ['keep-place.js'],
    placesNotice: place.at > 0,
    indexHere: indexAt(place, rows),
    place,
    rows,
  };
}

/** Ends a POST where its form was. One that names no place goes to the list of its `status`. */
export function backToPlace(context: Context, reply: FastifyReply, notice: string | Notice): FastifyReply {
  const { body } = reply.request;
  const back = returnRoute(field(body, 'back'));
  const list = `/admin/mentions?status=${/^[a-z]+$/.exec(field(body, 'status')) ?? 'pending'}`;
  return redirectWithNotice(context, reply, back ? `${back}#here` : list, notice);
}
