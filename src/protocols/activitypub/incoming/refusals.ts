import type { FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { messageOf } from '../../../base/errors.js';
import { describeFailure } from '../../../base/http/errors.js';
import { cleanLine } from '../../../base/text.js';
import { idOf, parseDocument, typeOf } from '../vocabulary.js';

/** The sender is told little, so the log is where the owner learns why something did not arrive. */
export function logRefusal({ log }: Context, { body }: FastifyRequest, error: Error): void {
  const activity = Buffer.isBuffer(body) ? parseDocument(body) : undefined;
  const { status } = describeFailure(error);
  const [type, actor] = [cleanLine(typeOf(activity), 40), idOf(activity?.actor)];
  const reason = cleanLine(messageOf(error.cause ?? error), 300);
  log.info({ event: 'activity_refused', status, type, actor, reason }, 'An activity was refused');
}
