import type { FastifyRequest } from 'fastify';
import type { Context } from '../../base/context.js';
import { InvalidInput } from '../../base/errors.js';
import { POST_TYPES } from '../../core/notes/post-type.js';
import type { Properties } from '../../core/notes/properties.js';
import { allTags, tagKey } from '../../core/notes/tags.js';
import { VISIBILITIES } from '../../core/notes/visibility.js';
import { authorizeQuery } from './access.js';
import { oneOf, queryOf, single, wholeNumber } from './parameters.js';
import { source } from './source.js';

const QUERIES = ['config', 'source', 'category', 'syndicate-to', 'post-types'] as const;

const NAMES: Record<string, string> = { rsvp: 'RSVP', checkin: 'Check-in' };
/** Clients hide the kinds of post that are not in this list. */
const POST_TYPE_LIST = POST_TYPES.map((type) => ({
  type,
  name: NAMES[type] ?? type.replace(/./, (first) => first.toUpperCase()),
}));

function config({ urls }: Context): object {
  return {
    'media-endpoint': urls.absolute('/micropub/media'),
    'syndicate-to': [],
    'post-types': POST_TYPE_LIST,
    visibility: VISIBILITIES,
    q: QUERIES,
  };
}

/** Clients fetch the list once and complete from it, so it is whole unless they ask for less. */
function category({ db }: Context, query: Properties): object {
  const filter = tagKey(single(query, 'filter') || single(query, 'search'));
  const matching = allTags(db).filter(({ tag }) => tag.includes(filter));
  const page = matching.slice(wholeNumber(query, 'offset', 0)).slice(0, wholeNumber(query, 'limit', 1));
  return { categories: page.map(({ name }) => name) };
}

const ANSWERS: Record<(typeof QUERIES)[number], (context: Context, query: Properties) => object> = {
  config,
  source,
  category,
  'syndicate-to': () => ({ 'syndicate-to': [] }),
  'post-types': () => ({ 'post-types': POST_TYPE_LIST }),
};

export async function answerQuery(context: Context, request: FastifyRequest): Promise<object> {
  await authorizeQuery(context, request);
  const query = queryOf(request);
  const name = oneOf(query, 'q', QUERIES);
  if (!name) throw new InvalidInput('q', `"q" is missing. It must be one of: ${QUERIES.join(', ')}.`);
  return ANSWERS[name](context, query);
}
