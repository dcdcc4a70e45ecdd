import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { InvalidInput } from '../../../base/errors.js';
import { HttpError } from '../../../base/http/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import type { Answerable } from '../../../core/answers/answerable.js';
import { approveIfRead } from '../../../core/answers/answering.js';
import { createNote } from '../../../core/notes/writing/publishing.js';
import { sessionOf } from '../../../core/sessions/session.js';
import { answerPrivately } from '../../../protocols/activitypub/outgoing/private-answers.js';
import { findAccount } from '../../../protocols/activitypub/stored/accounts.js';
import { reportProblem } from '../frame/failure.js';
import { guidOfForm } from '../frame/form-guid.js';
import { holdForm, NOT_SAVED_YET } from '../frame/held-form.js';
import { redirectWithNotice } from '../frame/page.js';
import { readFields } from '../frame/submission.js';
import { obstacleTo } from './destination.js';
import { answerRoute, readTyped, replyProperties, type Typed } from './form.js';
import { answerPage, requestedAnswerable, requestedBack } from './page.js';

const GONE = 'What you were answering has been withdrawn or deleted, so nothing was sent. Your text is below.';
const CHANGED = 'They have changed their words since you read them, so nothing was sent. Read them, and send again.';

async function sendInPublic(context: Context, { address, digest }: Answerable, typed: Typed): Promise<number> {
  const properties = replyProperties(address, typed);
  const note = await createNote(context, { properties, guid: guidOfForm([address, typed]) });
  await approveIfRead(context, note, digest);
  return note.id;
}

async function sendInPrivate(context: Context, { address, said }: Answerable, typed: Typed): Promise<void> {
  const to = findAccount(context.db, said.account ?? '');
  if (!to) throw new HttpError(409, 'Their account is no longer known here, so nothing was sent.');
  await answerPrivately(context, { ...typed, to, parent: said.remoteId ?? '', key: guidOfForm([address, typed]) });
}

/** Whatever fails, the answer is the page again with all that was typed. */
export async function submitAnswer(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const fields = await readFields(request);
  const [answered, typed] = [requestedAnswerable(context, request), readTyped(fields)];
  try {
    if (!answered) throw new HttpError(404, GONE);
    const obstacle = obstacleTo(context, answered) || (answered.digest === field(fields, 'read') ? '' : CHANGED);
    if (obstacle) throw new HttpError(409, obstacle);
    if (!typed.content.trim()) throw new InvalidInput('content', 'Write your answer first.');
    const back = requestedBack(request) || answerRoute(answered);
    if (!answered.isPrivate) {
      const note = await sendInPublic(context, answered, typed);
      return redirectWithNotice(context, reply, back, { text: 'Answered.', note });
    }
    await sendInPrivate(context, answered, typed);
    return redirectWithNotice(context, reply, back, `Answered in private, to ${answered.said.handle} alone.`);
  } catch (error) {
    return answerPage(context, reply, answered, { typed, problem: reportProblem(reply, error) });
  }
}

export async function rescueAnswer(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const fields = await readFields(request);
  if (!sessionOf(request)) return holdForm(context, request, reply, fields);
  const sent = { typed: readTyped(fields), problem: { message: NOT_SAVED_YET } };
  return answerPage(context, reply, requestedAnswerable(context, request), sent);
}
