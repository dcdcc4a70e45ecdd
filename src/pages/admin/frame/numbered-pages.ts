import type { FastifyRequest } from 'fastify';
import { field } from '../../../base/http/serving/fields.js';

export const PAGE_SIZE = 50;

export interface NumberedPage {
  offset: number;
  /** For the view `site/pager`. */
  pager: { previous?: string; next?: string; labels: [string, string] };
}

/** The page that `?page=` asks for, of a list of `total` rows. `path` has a query already. Past the end is the last. */
export function numberedPage(request: FastifyRequest, path: string, total: number): NumberedPage {
  const last = Math.max(1, Math.ceil(total / PAGE_SIZE));
  const page = Math.min(Math.max(1, Number.parseInt(field(request.query, 'page'), 10) || 1), last);
  const link = (number: number): string | undefined =>
    number >= 1 && number <= last ? `${path}&page=${number}` : undefined;
  return {
    offset: (page - 1) * PAGE_SIZE,
    pager: { previous: link(page - 1), next: link(page + 1), labels: ['Newer', 'Older'] },
  };
}
