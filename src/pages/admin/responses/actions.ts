import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { field, fields } from '../../../base/http/serving/fields.js';
import {
  approveReactions,
  approveResponse,
  approveResponses,
  rejectResponse,
} from '../../../core/responses/moderation.js';
import { removeMessagesWhere } from '../../../core/responses/private-messages.js';
import { findResponse } from '../../../core/responses/store.js';
import { updateSiteSettings } from '../../../core/update-settings.js';
import { backToPlace, numberIn } from './place.js';
import { decide } from './undo.js';

export function approve(context: Context, { params, body }: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  return decide(context, reply, async () => {
    if (await approveResponse(context.db, numberIn(params, 'id'), numberIn(body, 'version'))) return 'Approved.';
    return { text: 'It was changed or withdrawn in the meantime, so it was not approved.', tone: 'warning' };
  });
}

/** Each `read` field is the id and version of a response that was on the page. */
export function approveMany(context: Context, { body }: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const read = fields(body, 'read').map((pair) => {
    const [id = 0, version = 0] = pair.split(':').map(Number);
    return { id, version };
  });
  return decide(context, reply, async () => {
    const count = await approveResponses(context.db, read);
    if (count === read.length) return `Approved ${count}.`;
    const text = `Approved ${count} of ${read.length}. The rest were changed or withdrawn in the meantime.`;
    return { text, tone: 'warning' };
  });
}

/** All of them, or with `note` and `type` those on one line of Activity. */
export function approveLikes(context: Context, { body }: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const line = field(body, 'note') ? { noteId: numberIn(body, 'note'), type: field(body, 'type') } : undefined;
  return decide(context, reply, async () => {
    const count = await approveReactions(context.db, numberIn(body, 'up-to'), line);
    return `Approved ${count.toLocaleString('en')}.`;
  });
}

export function reject(context: Context, { params }: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  return decide(context, reply, async () => {
    const response = findResponse(context.db, numberIn(params, 'id'));
    if (!response) return { text: 'It was withdrawn in the meantime.', tone: 'warning' };
    await rejectResponse(context.db, response.id);
    // Its row is gone, so the notice has to say which it was.
    return `Rejected the response from ${response.authorName || response.domain}.`;
  });
}

export async function deleteMessage(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { db } = context;
  await db.write(() => removeMessagesWhere(db, 'id = :id', { id: numberIn(request.params, 'id') }));
  return backToPlace(context, reply, 'The message is deleted.');
}

export async function saveSettings(context: Context, { body }: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const showsReactions = field(body, 'shows-reactions') === 'true';
  await updateSiteSettings(context.db, { showsReactions });
  return backToPlace(context, reply, `New likes and reposts ${showsReactions ? 'show at once' : 'wait for you'}.`);
}
