import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { TooLarge } from '../../../base/errors.js';
import { reportFailure } from '../../../base/http/errors.js';
import { newToken } from '../../../base/tokens.js';
import { holdFiles } from '../../../core/media/held-files.js';
import { discardMedia } from '../../../core/media/incoming.js';
import { STALE_UPLOAD_MS } from '../../../core/media/sweep.js';
import {
  MIN_HELD_FILE_BYTES,
  removeHeld,
  roomForHeldFiles,
  saveHeld,
  shortRoute,
} from '../../../core/sessions/held-requests.js';
import { findSession } from '../../../core/sessions/session.js';
import { hasBodyType, MULTIPART } from '../frame/form-bodies.js';
import { leaveNotice } from '../frame/notice.js';
import { MAX_FILES, readSubmission, spoolSubmission } from '../frame/submission.js';
import { addFiles, editorQuery } from './editor-query.js';

/** Of a share that is held. */
export const MAX_SHARED_TEXT_BYTES = 256 * 1024;

const NO_ROOM = 'There is no room to hold it until you are signed in. Sign in, then share it again.';

/** A share has no CSRF token. But the browser says who made a request, and the share sheet is no site at all. */
function isFromOwnDevice({ urls }: Context, { headers }: FastifyRequest): boolean {
  const site = headers['sec-fetch-site'];
  if (site) return site === 'none' || site === 'same-origin';
  return headers.origin === undefined || headers.origin === new URL(urls.home).origin;
}

async function editorRoute({ db }: Context, query: URLSearchParams): Promise<string> {
  return query.size > 0 ? shortRoute(db, `/admin?${query}`) : '/admin';
}

/** Goes on to `route` with whatever did arrive, and says there what did not. */
export function goOn(context: Context, reply: FastifyReply, route: string, failure: unknown): FastifyReply {
  if (failure) leaveNotice(context, reply, { text: reportFailure(reply, failure), tone: 'error' });
  return reply.redirect(context.urls.path(route), 303);
}

/** The room is booked before a byte is read, so that shares which arrive together cannot pass the limit. */
function bookRoom({ db }: Context, token: string, { headers }: FastifyRequest): Promise<number> {
  return db.write(() => {
    const wanted = Number(headers['content-length'] ?? Number.POSITIVE_INFINITY) + MAX_FILES * MIN_HELD_FILE_BYTES;
    const bytes = Math.max(0, Math.min(wanted, roomForHeldFiles(db)));
    saveHeld(db, token, { query: '', files: [], bytes }, STALE_UPLOAD_MS);
    return bytes;
  });
}

/** For a share that may be anyone's: nothing is decoded or made public before the owner has signed in and agreed. */
async function holdShare(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { db } = context;
  const token = newToken();
  const room = hasBodyType(request, MULTIPART) ? await bookRoom(context, token, request) : 0;
  let bytes = 0;
  async function* withinRoom(stream: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    bytes += MIN_HELD_FILE_BYTES;
    for await (const chunk of stream) {
      bytes += chunk.length;
      if (bytes > room) throw new TooLarge('file', NO_ROOM);
      yield chunk;
    }
  }
  const { fields, uploads, failure } = await spoolSubmission(context, request, MAX_SHARED_TEXT_BYTES, withinRoom);
  const query = editorQuery(fields, uploads.length > 0);
  try {
    if (uploads.length === 0) {
      await db.write(() => removeHeld(db, token));
      return goOn(context, reply, await editorRoute(context, query), failure);
    }
    await holdFiles(context, token, uploads);
    const files = uploads.map(({ filename }) => filename);
    await db.write(() => saveHeld(db, token, { query: String(query), files, bytes: Math.min(bytes, room) }));
    return goOn(context, reply, `/admin/shares/${token}`, failure);
  } finally {
    await Promise.all(uploads.map(discardMedia));
  }
}

/** The share target. It opens the editor, and never saves a note. */
export async function receiveShare(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  if (!isFromOwnDevice(context, request) || !(await findSession(context, reply)))
    return holdShare(context, request, reply);
  const { fields, files, failure } = await readSubmission(context, request);
  const query = addFiles(context.urls, editorQuery(fields, files.length > 0), files);
  return goOn(context, reply, await editorRoute(context, query), failure);
}
