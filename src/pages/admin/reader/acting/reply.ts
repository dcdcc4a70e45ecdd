import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../../base/context.js';
import { InvalidInput } from '../../../../base/errors.js';
import { HttpError } from '../../../../base/http/errors.js';
import { createNote } from '../../../../core/notes/writing/publishing.js';
import type { Post } from '../../../../core/reader/post.js';
import { nameOfAuthor } from '../../../../core/reader/post-addresses.js';
import { sessionOf } from '../../../../core/sessions/session.js';
import { federates } from '../../../../core/settings/fediverse.js';
import { fetchAccount } from '../../../../protocols/activitypub/network/actors.js';
import { answerPrivately } from '../../../../protocols/activitypub/outgoing/private-answers.js';
import { findAccount } from '../../../../protocols/activitypub/stored/accounts.js';
import { readTyped, replyProperties, type Typed } from '../../answers/form.js';
import { type Problem, reportProblem } from '../../frame/failure.js';
import { isFromScript } from '../../frame/form-bodies.js';
import { guidOfForm } from '../../frame/form-guid.js';
import { holdForm, NOT_SAVED_YET } from '../../frame/held-form.js';
import { adminPage } from '../../frame/page.js';
import { readFields } from '../../frame/submission.js';
import { answerDone } from './done.js';
import { requestedSubject, type Subject } from './subject.js';
import { ownTurns, postTurn, replyForm } from './view.js';
import { copyProperties } from './ways.js';

const GONE = 'That post has been deleted or has left the reader, so nothing was sent.';

/** Without a form, because the post is gone, it still shows what was typed. */
function replyPage(context: Context, reply: FastifyReply, sent?: { typed: Typed; problem: Problem }): FastifyReply {
  const subject = requestedSubject(context, reply.request);
  const { entry, back } = subject;
  if (!entry && !sent) throw new HttpError(404, 'That post has been deleted or has left the reader.');
  return adminPage(context, reply.request, reply, 'admin/answer', {
    ...sent,
    title: entry ? `Answer ${nameOfAuthor(entry)}` : 'Your answer',
    styles: ['answers.css'],
    turns: entry ? [postTurn(context, entry), ...ownTurns(context, entry)] : [],
    answer: replyForm(context, subject, sent?.typed),
    back,
  });
}

export function showReply(context: Context, _request: FastifyRequest, reply: FastifyReply): FastifyReply {
  return replyPage(context, reply);
}

/** Resolves to what the owner is told. */
async function send(context: Context, { address, isPrivate }: Subject, post: Post, typed: Typed): Promise<string> {
  const { db } = context;
  const guid = guidOfForm([address, typed]);
  if (!isPrivate) {
    await createNote(context, {
      properties: { ...replyProperties(address, typed), ...copyProperties(db, post) },
      guid,
    });
    return 'Answered.';
  }
  if (!federates(context)) throw new HttpError(409, 'Switch the fediverse on to answer privately.');
  const to = findAccount(db, post.author.account) ?? (await fetchAccount(context, post.author.account));
  await answerPrivately(context, { ...typed, to, parent: post.key, key: guid });
  return `Answered in private, to ${to.handle} alone. If they answer, it is in Activity.`;
}

/** Whatever fails, what was typed stays: in the box under the post, or on a page of its own. */
export async function submitReply(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const typed = readTyped(await readFields(request));
  try {
    const subject = requestedSubject(context, request);
    if (!subject.entry) throw new HttpError(404, GONE);
    if (!typed.content.trim()) throw new InvalidInput('content', 'Write your answer first.');
    return answerDone(context, reply, subject, await send(context, subject, subject.entry.post, typed));
  } catch (error) {
    if (isFromScript(request)) throw error;
    return replyPage(context, reply, { typed, problem: reportProblem(reply, error) });
  }
}

export async function rescueReply(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const fields = await readFields(request);
  if (!sessionOf(request)) return holdForm(context, request, reply, fields);
  return replyPage(context, reply, { typed: readTyped(fields), problem: { message: NOT_SAVED_YET } });
}
