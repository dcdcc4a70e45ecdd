import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../base/context.js';
import { permalinkUrl } from '../../core/notes/permalinks.js';
import { deleteNote, undeleteNote } from '../../core/notes/writing/publishing.js';
import { answerCreated } from './answers.js';
import { create } from './create.js';
import { oneOf } from './parameters.js';
import { requirePermission } from './scopes.js';
import { type Submission, withSubmission } from './submission.js';
import { targetOf } from './target.js';
import { update } from './update.js';

const ACTIONS = ['create', 'update', 'delete', 'undelete'] as const;

/** Resolves to the note's address if the client does not know it yet. */
async function perform(context: Context, submission: Submission): Promise<string | undefined> {
  const action = oneOf(submission.body, 'action', ACTIONS) ?? 'create';
  if (action === 'create') return permalinkUrl(context.urls, await create(context, submission));
  if (action === 'update') {
    const { note, moved } = await update(context, submission);
    return moved ? permalinkUrl(context.urls, note) : undefined;
  }
  requirePermission(submission.scopes, action);
  const before = targetOf(context, submission.body);
  const after = await (action === 'delete' ? deleteNote(context, before.id) : undeleteNote(context, before.id));
  // A scheduled note whose time passed in the trash opens now, and may get a new slug.
  return after.slug === before.slug ? undefined : permalinkUrl(context.urls, after);
}

export async function performAction(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  const url = await withSubmission(context, request, 'create', (submission) => perform(context, submission));
  return url === undefined ? reply.code(204).send() : answerCreated(reply, url);
}
