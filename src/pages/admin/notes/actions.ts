import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { field } from '../../../base/http/serving/fields.js';
import type { Note } from '../../../core/notes/note.js';
import { permalinkRoute } from '../../../core/notes/permalinks.js';
import type { Properties } from '../../../core/notes/properties.js';
import { deleteNote, purgeNote, undeleteNote, updateNote } from '../../../core/notes/writing/publishing.js';
import { returnRoute } from '../../../core/sessions/return-address.js';
import { noteRow, requestedNote } from '../editor/note-rows.js';
import { adminPage, redirectWithNotice } from '../frame/page.js';

const TRASH = '/admin/notes?state=deleted';

function backRoute(request: FastifyRequest): string {
  return returnRoute(field(request.body, 'back')) || '/admin/notes';
}

export async function trash(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { id } = await deleteNote(context, requestedNote(context, request).id);
  return redirectWithNotice(context, reply, backRoute(request), { text: 'Moved to the trash.', note: id });
}

export async function restore(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { id } = await undeleteNote(context, requestedNote(context, request).id);
  return redirectWithNotice(context, reply, backRoute(request), { text: 'Restored.', note: id });
}

export function confirmPurge(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const note = requestedNote(context, request);
  if (note.state !== 'deleted') return reply.redirect(context.urls.path(`/admin/notes/${note.id}`), 303);
  return adminPage(context, request, reply, 'admin/purge', { title: 'Delete for good', row: noteRow(context, note) });
}

export async function purge(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  await purgeNote(context, requestedNote(context, request).id);
  return redirectWithNotice(context, reply, TRASH, 'Deleted for good.');
}

/** A draft keeps the date that it was given. A scheduled note gives its date up, to be published now. */
function published({ properties, state }: Note): Properties {
  const dropped = state === 'scheduled' ? 'published' : 'post-status';
  return Object.fromEntries(Object.entries(properties).filter(([name]) => name !== dropped));
}

/** The button on a note's own page. It publishes the version that the owner was looking at, or nothing. */
export async function publish(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const note = requestedNote(context, request);
  if (note.state === 'draft' || note.state === 'scheduled') {
    const version = Number(field(request.body, 'version')) || note.version;
    await updateNote(context, note.id, { properties: published, version });
  }
  return reply.redirect(context.urls.path(permalinkRoute(note)), 303);
}
