import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../base/context.js';
import { InvalidInput } from '../../base/errors.js';
import { prepareMedia } from '../../core/media/incoming.js';
import { deleteMedia, keepMedia } from '../../core/media/library.js';
import { fileTooLarge, MAX_FILE_BYTES } from '../../core/media/limits.js';
import { findMediaByUrl, isMediaInUse, listMedia, type MediaFile } from '../../core/media/store.js';
import type { ValueObject } from '../../core/notes/properties.js';
import { authorizeQuery } from './access.js';
import { answerCreated } from './answers.js';
import { MAX_BODY_BYTES } from './limits.js';
import { oneOf, pageOf, queryOf, single, wholeNumber } from './parameters.js';
import { allows, requirePermission, type Scopes } from './scopes.js';
import { type Submission, withSubmission } from './submission.js';

function fileAt({ db }: Context, parameters: ValueObject): MediaFile {
  const file = findMediaByUrl(db, single(parameters, 'url'));
  if (!file) throw new InvalidInput('url', '"url" is not the address of a file that was uploaded here.');
  return file;
}

async function upload(context: Context, { scopes, uploads }: Submission): Promise<MediaFile> {
  requirePermission(scopes, 'upload');
  const [file, ...others] = uploads;
  if (!file || others.length > 0) {
    const problem = file ? 'Several files arrived' : 'No file arrived';
    throw new InvalidInput('file', `${problem}. Send multipart/form-data with one part named "file".`);
  }
  return keepMedia(context, await prepareMedia(file));
}

async function remove(context: Context, scopes: Scopes, parameters: ValueObject): Promise<void> {
  // The Micro.blog app deletes with a token for `create` alone. It may tidy up, but not take a photo from a note.
  if (!allows(scopes, 'publish')) requirePermission(scopes, 'delete');
  requirePermission(scopes, 'upload');
  const { name } = fileAt(context, parameters);
  if (!allows(scopes, 'delete') && isMediaInUse(context.db, name)) {
    requirePermission(scopes, 'delete', 'Deleting a file that is in use');
  }
  await deleteMedia(context, name);
}

export async function performMediaAction(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
): Promise<FastifyReply> {
  if (Number(request.headers['content-length']) > MAX_FILE_BYTES + MAX_BODY_BYTES) throw fileTooLarge();
  const file = await withSubmission(context, request, 'upload', async (submission) => {
    const parameters = { ...submission.query, ...submission.body };
    if (oneOf(parameters, 'action', ['create', 'upload', 'delete']) !== 'delete') return upload(context, submission);
    return remove(context, submission.scopes, parameters);
  });
  return file ? answerCreated(reply, context.urls.media(file.name)) : reply.code(204).send();
}

/** Flat values, not microformats lists: that is what clients read here. */
function describe({ urls }: Context, { name, type, size, width, height, poster, createdAt }: MediaFile): object {
  const published = new Date(createdAt).toISOString();
  return {
    url: urls.media(name),
    published,
    mime_type: type,
    size,
    ...(width && { width, height }),
    ...(poster && { poster: urls.media(poster.name) }),
  };
}

export async function answerMediaQuery(context: Context, request: FastifyRequest): Promise<object> {
  await authorizeQuery(context, request);
  const query = queryOf(request);
  const name = oneOf(query, 'q', ['source', 'last']);
  if (!name) throw new InvalidInput('q', '"q" is missing. It must be one of: source, last.');
  if (name === 'last') return listMedia(context.db, { limit: 1 }).map((file) => describe(context, file))[0] ?? {};
  if (single(query, 'url')) {
    // Servers differ on whether one file comes bare or in a list, so it is both.
    const file = describe(context, fileAt(context, query));
    return { ...file, items: [file] };
  }
  const { limit, offset } = pageOf(query);
  const found = listMedia(context.db, { limit: limit + 1, offset, before: wholeNumber(query, 'after', 0) });
  return {
    items: found.slice(0, limit).map((file) => describe(context, file)),
    paging: { after: found.length > limit ? String(found[limit - 1]?.id) : undefined },
  };
}
