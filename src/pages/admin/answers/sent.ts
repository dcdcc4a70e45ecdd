import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { field } from '../../../base/http/serving/fields.js';
import { countPrivateAnswers, listPrivateAnswers, SENT_ROUTE } from '../../../core/answers/private-answers.js';
import { returnPlace } from '../../../core/sessions/return-address.js';
import { sendAgain, takeBack } from '../../../protocols/activitypub/outgoing/private-answers.js';
import { numberedPage, PAGE_SIZE } from '../frame/numbered-pages.js';
import { adminPage, redirectWithNotice } from '../frame/page.js';
import { privateTurn } from './exchange.js';

/** Every private answer, also those whose messages have been deleted. */
export function listSent(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const { db, urls } = context;
  const { offset, pager } = numberedPage(request, urls.path(`${SENT_ROUTE}?`), countPrivateAnswers(db));
  return adminPage(context, request, reply, 'admin/answers-sent', {
    title: 'Private answers',
    styles: ['answers.css'],
    turns: listPrivateAnswers(db, PAGE_SIZE, offset).map((answer) => privateTurn(context, answer)),
    here: request.url,
    pager,
  });
}

function backRoute({ body }: FastifyRequest): string {
  return returnPlace(field(body, 'back')) || SENT_ROUTE;
}

export async function retryAnswer(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  await sendAgain(context, field(request.params, 'id'));
  return redirectWithNotice(context, reply, backRoute(request), 'It is being sent again.');
}

export async function takeAnswerBack(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  await takeBack(context, field(request.params, 'id'));
  return redirectWithNotice(context, reply, backRoute(request), 'Taken back. Their server is asked to delete it.');
}
