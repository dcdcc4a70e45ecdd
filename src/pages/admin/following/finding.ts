import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { asRefusal, InvalidInput } from '../../../base/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { nameOfSource } from '../../../core/following/source.js';
import { findPerson } from '../../../core/people/store.js';
import { type Choice, findChoices } from '../../../operations/following/finding.js';
import { follow } from '../../../operations/following/following.js';
import { whereIs } from '../../../operations/following/standing.js';
import { accountLine, feedLine, type Line } from '../../../operations/transfer/following/line.js';
import { refreshNow } from '../../../protocols/feeds/refreshing/now.js';
import { reportProblem } from '../frame/failure.js';
import { adminPage, redirectWithNotice } from '../frame/page.js';
import { POST_STYLES, postView } from '../reader/post-view.js';
import { backToPlace } from '../responses/place.js';
import { ROUTE, showFollowing } from './page.js';

function refuse(context: Context, reply: FastifyReply, error: unknown): FastifyReply {
  const { request } = reply;
  const problem = { ...reportProblem(reply, error), field: 'add' };
  return showFollowing(context, request, reply, { typed: field(request.body, 'add'), problem });
}

function shownChoice(context: Context, { source, posts, followed }: Choice): object {
  const name = nameOfSource(source);
  const feedName = source.kind === 'feed' ? name : '';
  return {
    source,
    followed,
    name,
    where: whereIs(source),
    posts: posts.map((post) => postView(context, post, { feedName })),
  };
}

export async function showFound(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  const typed = field(request.body, 'add');
  try {
    const { choices, lacksFediverse } = await findChoices(context, typed);
    return adminPage(context, request, reply, 'admin/following-found', {
      title: 'Follow',
      styles: [...POST_STYLES, 'following.css'],
      scripts: ['lost-pictures.js'],
      typed,
      lacksFediverse,
      choices: choices.map((choice) => shownChoice(context, choice)),
    });
  } catch (error) {
    return refuse(context, reply, error);
  }
}

/** A form names a source as a list does. Resolves to the notice. */
async function followLine(context: Context, line: Line): Promise<string> {
  if ('reason' in line) throw new InvalidInput('add', line.reason);
  const source = await follow(context, line.source);
  if (source.kind === 'feed') await refreshNow(context, source);
  const name = nameOfSource(source);
  return source.state === 'following' ? `You follow ${name}.` : `You asked to follow ${name}.`;
}

export async function followChosen(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const [kind, address = '', name, handle, page] = ['kind', 'address', 'name', 'handle', 'page'].map((key) =>
    field(request.body, key),
  );
  const line = (kind === 'account' ? accountLine : feedLine)('', address, { name, handle, page });
  try {
    return redirectWithNotice(context, reply, ROUTE, await followLine(context, line));
  } catch (error) {
    return refuse(context, reply, error);
  }
}

export async function followBack(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const account = field(request.body, 'account');
  const { name, handle, url } = findPerson(context.db, account) ?? {};
  const outcome = await followLine(context, accountLine('', account, { name, handle, page: url })).catch(asRefusal);
  return backToPlace(context, reply, typeof outcome === 'string' ? outcome : { text: outcome.message, tone: 'error' });
}
