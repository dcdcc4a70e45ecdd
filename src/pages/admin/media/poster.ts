import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { InvalidInput } from '../../../base/errors.js';
import { notFound, reportFailure } from '../../../base/http/errors.js';
import { stemOf } from '../../../core/media/formats.js';
import { discardMedia } from '../../../core/media/incoming.js';
import { savePoster } from '../../../core/media/posters.js';
import type { MediaFile } from '../../../core/media/store.js';
import { notesHolding } from '../../../core/notes/listing/owner-lists.js';
import { rebuildNotes } from '../../../core/notes/writing/rebuild.js';
import { isFromScript } from '../frame/form-bodies.js';
import { redirectWithNotice } from '../frame/page.js';
import { spoolSubmission } from '../frame/submission.js';
import { filePage, requestedFile } from './library.js';
import { tileOf } from './tile.js';

const ALL = -1;

async function takePoster(context: Context, request: FastifyRequest, video: MediaFile): Promise<void> {
  const { uploads, failure } = await spoolSubmission(context, request);
  const [picture] = uploads;
  try {
    if (failure || !picture) throw failure ?? new InvalidInput('file', 'Choose a picture first.');
    await savePoster(context, video, picture);
  } finally {
    await Promise.all(uploads.map(discardMedia));
  }
  const ids = notesHolding(context.db, stemOf(video.name), ALL).map(({ id }) => id);
  await rebuildNotes(context, ids);
}

/** Takes a picture from the video's page, or a frame from a script, which gets the video back as JSON. */
export async function changePoster(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const video = requestedFile(context, request);
  if (!video.type.startsWith('video/')) throw notFound();
  try {
    await takePoster(context, request, video);
  } catch (error) {
    const message = reportFailure(reply, error);
    return isFromScript(request) ? { error: message } : filePage(context, request, reply, message);
  }
  if (isFromScript(request)) return tileOf(context, requestedFile(context, request));
  return redirectWithNotice(context, reply, `/admin/media/${video.name}`, 'The poster is saved.');
}
