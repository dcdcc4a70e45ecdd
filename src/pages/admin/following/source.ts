import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { HttpError } from '../../../base/http/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { cleanLine } from '../../../base/text.js';
import { asWebAddress } from '../../../core/following/addresses.js';
import { MAX_NAME_LENGTH, nameOfSource, type Source } from '../../../core/following/source.js';
import { changeSource, findSource } from '../../../core/following/store.js';
import { returnRoute } from '../../../core/sessions/return-address.js';
import { federates } from '../../../core/settings/fediverse.js';
import { moveFeed, tryAgain, unfollow } from '../../../operations/following/following.js';
import { listStandings } from '../../../operations/following/standing.js';
import { reportProblem } from '../frame/failure.js';
import type { Notice } from '../frame/notice.js';
import { adminPage, redirectWithNotice } from '../frame/page.js';
import { ROUTE } from './page.js';

function sourceIn({ db }: Context, { params }: FastifyRequest): Source {
  const source = findSource(db, Number(field(params, 'id')));
  if (!source) throw new HttpError(404, 'You do not follow that any more.');
  return source;
}

function wayBack({ body, query }: FastifyRequest): string {
  return returnRoute(field(body ?? query, 'back')) || ROUTE;
}

function show(context: Context, reply: FastifyReply, view: string, refused: object = {}): FastifyReply {
  const { request } = reply;
  const source = sourceIn(context, request);
  return adminPage(context, request, reply, view, {
    title: nameOfSource(source),
    styles: ['following.css'],
    ...listStandings(context, [source])[0],
    page: asWebAddress(source.page),
    values: source,
    maxLength: MAX_NAME_LENGTH,
    federates: federates(context),
    back: wayBack(request),
    ...refused,
  });
}

export function showSource(context: Context, _request: FastifyRequest, reply: FastifyReply): FastifyReply {
  return show(context, reply, 'admin/following-source');
}

export function confirmUnfollow(context: Context, _request: FastifyRequest, reply: FastifyReply): FastifyReply {
  return show(context, reply, 'admin/following-unfollow');
}

export async function saveSource(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const source = sourceIn(context, request);
  const typed = (name: string): string => field(request.body, name).trim();
  const address = typed('address');
  const choices = {
    ownName: cleanLine(typed('name'), MAX_NAME_LENGTH),
    folder: cleanLine(typed('folder'), MAX_NAME_LENGTH),
    isMuted: typed('muted') !== '',
    hidesBoosts: typed('hide-boosts') !== '',
  };
  try {
    if (source.kind === 'feed' && address !== source.address) await moveFeed(context, source, address);
    await context.db.write(() => changeSource(context.db, source.id, choices));
  } catch (error) {
    const refused = { values: { ...choices, address }, problem: { ...reportProblem(reply, error), field: 'address' } };
    return show(context, reply, 'admin/following-source', refused);
  }
  const name = nameOfSource({ ...source, ...choices });
  const muted = `Muted ${name}. You can still read it alone, or bring it back, under Following.`;
  return redirectWithNotice(
    context,
    reply,
    wayBack(request),
    choices.isMuted && !source.isMuted ? muted : `Saved ${name}.`,
  );
}

function outcomeOf(context: Context, source: Source): Notice {
  const [name, trouble] = [nameOfSource(source), listStandings(context, [source])[0]?.trouble];
  return trouble
    ? { text: `${name} still fails. ${trouble.advice}`, tone: 'warning' }
    : { text: `${name} works again.` };
}

export async function retry(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  const source = sourceIn(context, request);
  const notice = (await tryAgain(context, source)) ? outcomeOf(context, source) : `Asking ${nameOfSource(source)}.`;
  return redirectWithNotice(context, reply, wayBack(request), notice);
}

export async function forgetMove(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const { db, urls } = context;
  await db.write(() => changeSource(db, sourceIn(context, request).id, { remark: '' }));
  return reply.redirect(urls.path(wayBack(request)), 303);
}

export async function unfollowSource(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const source = sourceIn(context, request);
  await unfollow(context, [source]);
  return redirectWithNotice(context, reply, wayBack(request), `You no longer follow ${nameOfSource(source)}.`);
}
