import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { createNote, deleteNote, undeleteNote } from '../../../core/notes/writing/publishing.js';
import { canBeLiked, likesOf } from '../../../core/responses/likes.js';
import { findMessageById, type StoredMessage } from '../../../core/responses/private-messages.js';
import type { StoredResponse } from '../../../core/responses/response.js';
import { findResponse } from '../../../core/responses/store.js';
import { guidOfForm } from '../frame/form-guid.js';
import { backToPlace, numberIn } from './place.js';

function saidAt({ db }: Context, params: unknown): StoredResponse | StoredMessage | undefined {
  const messageId = numberIn(params, 'message');
  return messageId ? findMessageById(db, messageId) : findResponse(db, numberIn(params, 'id'));
}

export async function like(context: Context, { params }: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const said = saidAt(context, params);
  if (!said || !canBeLiked(said)) {
    return backToPlace(context, reply, { text: 'It is no longer here, so it was not liked.', tone: 'warning' });
  }
  const properties = { 'like-of': [said.url], visibility: ['unlisted'] };
  // A response has one such note, so a second tap makes no other, and liking it again brings it out of the trash.
  const note = await createNote(context, { properties, guid: guidOfForm(properties) });
  if (note.state === 'deleted') await undeleteNote(context, note.id);
  return backToPlace(context, reply, 'Liked.');
}

export async function unlike(context: Context, { params }: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const said = saidAt(context, params);
  for (const { id } of said ? likesOf(context.db, said) : []) await deleteNote(context, id);
  return backToPlace(context, reply, 'Your like is taken back.');
}
