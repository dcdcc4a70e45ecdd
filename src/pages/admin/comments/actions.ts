import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { field } from '../../../base/http/serving/fields.js';
import { counted } from '../../../base/quantities.js';
import { deleteComment, deleteWaitingComments } from '../../../core/comments/store.js';
import { checkSettingText, settingOf, storeSettings } from '../../../core/settings/admin-settings.js';
import { redirectWithNotice } from '../frame/page.js';
import { backToPlace } from '../responses/place.js';

export async function switchForm(context: Context, { body }: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { db } = context;
  const text = field(body, 'COMMENT_FORM');
  checkSettingText('COMMENT_FORM', text, 'The comment form');
  await db.write(() => storeSettings(context, { COMMENT_FORM: text }));
  const state = settingOf(context, 'COMMENT_FORM') ? 'on' : 'off';
  return redirectWithNotice(context, reply, '/admin/comments', `The comment form is ${state}.`);
}

export async function deleteOne(context: Context, { params }: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  await deleteComment(context.db, Number(field(params, 'id')));
  return backToPlace(context, reply, 'The comment is deleted.');
}

export async function deleteWaiting(context: Context, { body }: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const noteId = field(body, 'note') ? Number(field(body, 'note')) || 0 : null;
  const count = await deleteWaitingComments(context.db, Number(field(body, 'up-to')), noteId);
  return redirectWithNotice(context, reply, '/admin/comments', `Deleted ${counted(count, 'comment')}.`);
}
