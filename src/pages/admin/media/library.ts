import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { InvalidInput } from '../../../base/errors.js';
import { notFound, reportFailure } from '../../../base/http/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { counted, sizeInWords } from '../../../base/quantities.js';
import { stemOf } from '../../../core/media/formats.js';
import { deleteMedia } from '../../../core/media/library.js';
import { MAX_FILE_BYTES } from '../../../core/media/limits.js';
import { findMedia, listMedia, type MediaFile } from '../../../core/media/store.js';
import { notesHolding } from '../../../core/notes/listing/owner-lists.js';
import { readSiteSettings } from '../../../core/settings/store.js';
import { noteRow } from '../editor/note-rows.js';
import { isFromScript } from '../frame/form-bodies.js';
import { LINKED_MEDIA_HEADERS } from '../frame/headers.js';
import { leaveNotice } from '../frame/notice.js';
import { adminPage, redirectWithNotice } from '../frame/page.js';
import { readSubmission } from '../frame/submission.js';
import { tileOf } from './tile.js';

export const FILES_PER_PAGE = 48;
export const MAX_USES_SHOWN = 20;

/** The file that a route's `:name` names. */
export function requestedFile({ db }: Context, request: FastifyRequest): MediaFile {
  const file = findMedia(db, field(request.params, 'name'));
  if (!file) throw notFound();
  return file;
}

function libraryPage(context: Context, request: FastifyRequest, reply: FastifyReply, problem?: string): FastifyReply {
  const { db, urls } = context;
  const before = Number(field(request.query, 'before')) || undefined;
  const found = listMedia(db, { limit: FILES_PER_PAGE + 1, before });
  const files = found.slice(0, FILES_PER_PAGE);
  return adminPage(context, request, reply, 'admin/media', {
    title: 'Media',
    styles: ['library.css'],
    scripts: ['library.js'],
    problem,
    limit: sizeInWords(MAX_FILE_BYTES),
    files: files.map((file) => tileOf(context, file)),
    previous: before && urls.path('/admin/media'),
    next: found.length > files.length && urls.path(`/admin/media?before=${files.at(-1)?.id}`),
  });
}

export function showLibrary(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  return libraryPage(context, request, reply);
}

/** Takes files from the library's form, or from a script, which gets the first back as JSON. */
export async function upload(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { fields, files, failure } = await readSubmission(context, request);
  const [first] = files;
  if (failure || !first) {
    const message = reportFailure(reply, failure ?? new InvalidInput('file', 'Choose a file first.'));
    return isFromScript(request) ? { error: message } : libraryPage(context, request, reply, message);
  }
  const text = `Added ${counted(files.length, 'file')}.`;
  if (!isFromScript(request)) return redirectWithNotice(context, reply, '/admin/media', text);
  if (field(fields, 'notice')) leaveNotice(context, reply, { text });
  return tileOf(context, first);
}

export function filePage(
  context: Context,
  request: FastifyRequest,
  reply: FastifyReply,
  problem?: string,
): FastifyReply {
  const { db } = context;
  const file = requestedFile(context, request);
  const stem = stemOf(file.name);
  reply.headers(LINKED_MEDIA_HEADERS);
  return adminPage(context, request, reply, 'admin/media-file', {
    title: 'Media',
    styles: ['library.css'],
    scripts: ['library.js'],
    problem,
    file: tileOf(context, file),
    size: sizeInWords(file.size),
    isAvatar: readSiteSettings(db).avatar.includes(stem),
    rows: notesHolding(db, stem, MAX_USES_SHOWN).map((note) => noteRow(context, note)),
  });
}

export function showFile(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  return filePage(context, request, reply);
}

export async function deleteFile(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  if (!(await deleteMedia(context, field(request.params, 'name')))) throw notFound();
  return redirectWithNotice(context, reply, '/admin/media', 'The file is deleted.');
}
