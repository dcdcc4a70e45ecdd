import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { field } from '../../../base/http/serving/fields.js';
import { RULES } from '../../../core/people/person.js';
import { undoDecision } from '../../../core/responses/undoing.js';
import type { Notice } from '../frame/notice.js';
import { backToPlace, numberIn } from './place.js';

/** With this much, the notice still fits in its cookie. */
const MAX_UNDO_LENGTH = 500;

/** Does `work`, and goes back with its notice. One in plain words offers to undo it, and to put `formerRule` back. */
export async function decide(
  context: Context,
  reply: FastifyReply,
  work: () => Promise<string | Notice>,
  formerRule: Record<string, string> = {},
): Promise<FastifyReply> {
  const from = String(Date.now());
  const text = await work();
  const undo = String(new URLSearchParams({ from, to: String(Date.now()), ...formerRule }));
  return backToPlace(
    context,
    reply,
    typeof text === 'string' && undo.length <= MAX_UNDO_LENGTH ? { text, undo } : text,
  );
}

export async function undo(context: Context, { body }: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const given = Object.fromEntries(new URLSearchParams(field(body, 'undo')));
  const isUndone = await undoDecision(context.db, {
    from: numberIn(given, 'from'),
    to: numberIn(given, 'to'),
    domain: field(given, 'domain'),
    account: field(given, 'account'),
    formerRule: RULES.find((rule) => rule === given.rule) ?? null,
  });
  const tooLate = { text: 'It has changed since, so there was nothing to undo.', tone: 'warning' } as const;
  return backToPlace(context, reply, isUndone ? 'Undone.' : tooLate);
}
