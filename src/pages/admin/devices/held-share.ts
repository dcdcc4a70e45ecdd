import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { describeFailure, HttpError } from '../../../base/http/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { removeHeldFiles, spoolHeldFile } from '../../../core/media/held-files.js';
import { deleteMedia } from '../../../core/media/library.js';
import { findHeld, type HeldRequest, removeHeld, saveHeld } from '../../../core/sessions/held-requests.js';
import { adminPage, redirectWithNotice } from '../frame/page.js';
import { keepUploads, type Upload } from '../frame/submission.js';
import { addFiles } from './editor-query.js';
import { goOn } from './share.js';

function requestedShare({ db }: Context, request: FastifyRequest): HeldRequest & { token: string } {
  const token = field(request.params, 'token');
  const held = findHeld(db, token);
  if (!held) throw new HttpError(404, 'This share was discarded, or has waited for more than a day. Share it again.');
  return { ...held, token };
}

export function showShare(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const { token, query, files } = requestedShare(context, request);
  if (files.length === 0) return reply.redirect(context.urls.path(`/admin?held=${token}`), 303);
  const words = [...new URLSearchParams(query).values()];
  return adminPage(context, request, reply, 'admin/share', { title: 'Shared with your site', token, words, files });
}

/** Puts the files in the library. The share stays, with their names, so that going back opens the editor again. */
export async function openShare(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { db } = context;
  const { token, ...held } = requestedShare(context, request);
  const uploads: Upload[] = [];
  for (const [index, filename] of held.files.entries())
    uploads.push({ ...(await spoolHeldFile(context, token, index)), filename });
  const { files, failure } = await keepUploads(context, request, uploads);
  if (request.socket.destroyed || (failure && describeFailure(failure).status >= 500)) {
    // Nothing is wrong with the files, so they stay held for another try.
    await Promise.allSettled(files.map(({ name }) => deleteMedia(context, name)));
    return goOn(context, reply, `/admin/shares/${token}`, failure);
  }
  const query = addFiles(context.urls, new URLSearchParams(held.query), files);
  await db.write(() => saveHeld(db, token, { query: String(query), files: [], bytes: 0 }));
  await removeHeldFiles(context, token);
  return goOn(context, reply, `/admin?held=${token}`, failure);
}

export async function discardShare(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { db } = context;
  const { token } = requestedShare(context, request);
  await removeHeldFiles(context, token);
  await db.write(() => removeHeld(db, token));
  return redirectWithNotice(context, reply, '/admin', 'The share is discarded.');
}
