import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { InvalidInput } from '../../../base/errors.js';
import { describeFailure, reportFailure } from '../../../base/http/errors.js';
import { sessionOf } from '../../../core/sessions/session.js';
import { answerWithErrorPage } from '../../site/error-pages.js';
import { isFromScript } from './form-bodies.js';
import { adminPage, plainPage } from './page.js';

/** What a form shows above itself. `field` is the control at fault. */
export interface Problem {
  message: string;
  field?: string;
}

export function reportProblem(reply: FastifyReply, error: unknown): Problem {
  return { message: reportFailure(reply, error), field: error instanceof InvalidInput ? error.field : undefined };
}

/** Scripts get `{ error }`, and people a page. */
export function answerFailure(
  context: Context,
  error: unknown,
  request: FastifyRequest,
  reply: FastifyReply,
): FastifyReply {
  // A browser shows no answer until its upload has been taken.
  request.raw.resume();
  if (isFromScript(request)) return reply.send({ error: reportFailure(reply, error) });
  if (describeFailure(error).status === 500) return answerWithErrorPage(context, error, request, reply);
  const message = reportFailure(reply, error);
  const status = reply.statusCode;
  const data = { title: status === 404 ? 'Not found' : 'That did not work', status, message };
  if (!sessionOf(request)) return plainPage(context, reply, 'admin/failure', data);
  return adminPage(context, request, reply, 'admin/failure', data);
}
