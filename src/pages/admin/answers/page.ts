import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { HttpError } from '../../../base/http/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { type Answerable, answerableOf } from '../../../core/answers/answerable.js';
import { findMessageById } from '../../../core/responses/private-messages.js';
import { findResponse } from '../../../core/responses/store.js';
import { returnPlace } from '../../../core/sessions/return-address.js';
import type { Problem } from '../frame/failure.js';
import { adminPage } from '../frame/page.js';
import { nameOf, obstacleTo } from './destination.js';
import { turnsAround } from './exchange.js';
import { answerForm, answerRoute, type Typed } from './form.js';

export function requestedAnswerable(context: Context, { query }: FastifyRequest): Answerable | undefined {
  const idIn = (name: string): number => Number(field(query, name)) || 0;
  const said = findResponse(context.db, idIn('response')) ?? findMessageById(context.db, idIn('message'));
  return said && answerableOf(context, said);
}

/** Empty if the request names none. */
export function requestedBack({ query }: FastifyRequest): string {
  return returnPlace(field(query, 'back'));
}

/** Without a form, because the words are gone or cannot be answered, it still shows what was typed. */
export function answerPage(
  context: Context,
  reply: FastifyReply,
  answered: Answerable | undefined,
  sent?: { typed: Typed; problem: Problem },
): FastifyReply {
  const back = requestedBack(reply.request);
  const obstacle = answered && obstacleTo(context, answered);
  return adminPage(context, reply.request, reply, 'admin/answer', {
    title: answered ? `Answer ${nameOf(answered.said)}` : 'Your answer',
    styles: ['answers.css', 'faces.css'],
    turns: answered ? turnsAround(context, answered) : [],
    answer: answerForm(context, answered, back, sent?.typed),
    typed: sent?.typed,
    problem: sent?.problem ?? (obstacle ? { message: obstacle } : undefined),
    here: answered && answerRoute(answered, back),
    back,
  });
}

export function showAnswerPage(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const answered = requestedAnswerable(context, request);
  if (!answered) throw new HttpError(404, 'There is nothing to answer here. It may have been withdrawn.');
  return answerPage(context, reply, answered);
}
