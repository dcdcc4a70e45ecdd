import type { FastifyRequest } from 'fastify';
import type { Context } from '../../base/context.js';
import type { Properties } from '../../core/notes/properties.js';
import { allTags, tagKey } from '../../core/notes/tags.js';
import { VISIBILITIES } from '../../core/notes/visibility.js';
import { syndicationTargets } from '../syndication/targets.js';
import { authorizeQuery } from './access.js';
import { CHANNELS } from './channels.js';
import { oneOf, queryOf, single, wholeNumber } from './parameters.js';
import { POST_TYPE_LIST } from './post-types.js';
import { source } from './source.js';

const QUERIES = ['config', 'source', 'category', 'syndicate-to', 'post-types', 'channel'] as const;

function config({ db, urls }: Context): object {
  return {
    'media-endpoint': urls.absolute('/micropub/media'),
    'syndicate-to': syndicationTargets(db),
    'post-types': POST_TYPE_LIST,
    channels: CHANNELS,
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
  'syndicate-to': ({ db }) => ({ 'syndicate-to': syndicationTargets(db) }),
  'post-types': () => ({ 'post-types': POST_TYPE_LIST }),
  channel: () => ({ channels: CHANNELS }),
};

export async function answerQuery(context: Context, request: FastifyRequest): Promise<object> {
  await authorizeQuery(context, request);
  const query = queryOf(request);
  // Some apps check their token with no query at all.
  return ANSWERS[oneOf(query, 'q', QUERIES) ?? 'config'](context, query);
}
