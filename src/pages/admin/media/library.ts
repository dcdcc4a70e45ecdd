import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { InvalidInput } from '../../../base/errors.js';
import { notFound, reportFailure } from '../../../base/http/errors.js';
import { field } from '../../../base/http/serving/fields.js';
import { counted, sizeInWords } from '../../../base/quantities.js';
import { documentLink } from '../../../core/media/document-link.js';
import { isDocument, stemOf } from '../../../core/media/formats.js';
import { deleteMedia } from '../../../core/media/library.js';
import { MAX_FILE_BYTES } from '../../../core/media/limits.js';
import { findMedia, listMedia, type MediaFile } from '../../../core/media/store.js';
import { notesHolding } from '../../../core/notes/listing/owner-lists.js';
import { readSiteSettings } from '../../../core/settings/store.js';
import { attachmentFor, type FormAttachment, thumbnail } from '../editor/attachments.js';
import { noteRow } from '../editor/note-rows.js';
import { adminPage, redirectWithNotice } from '../frame/page.js';
import { readSubmission } from '../frame/submission.js';

export const FILES_PER_PAGE = 48;
export const MAX_USES_SHOWN = 20;

/** `link` is the Markdown for a document, which goes into a note's text. */
type Tile = MediaFile & { kind: FormAttachment['kind'] | 'document'; url: string; thumbnail: string; link?: string };

function tileOf(context: Context, file: MediaFile): Tile {
  const { urls } = context;
  if (isDocument(file))
    return { ...file, kind: 'document', url: urls.media(file.name), thumbnail: '', link: documentLink(urls, file) };
  const attachment = attachmentFor(context, file);
  return { ...file, ...attachment, thumbnail: thumbnail(context, attachment) };
}

function libraryPage(context: Context, request: FastifyRequest, reply: FastifyReply, problem?: string): FastifyReply {
  const { db, urls } = context;
  const before = Number(field(request.query, 'before')) || undefined;
  const found = listMedia(db, { limit: FILES_PER_PAGE + 1, before });
  const files = found.slice(0, FILES_PER_PAGE);
  return adminPage(context, request, reply, 'admin/media', {
    title: 'Media',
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

/** Takes files from the library's form, or one from the editor's script, which gets it back as JSON. */
export async function upload(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  const { files, failure } = await readSubmission(context, request);
  const [first] = files;
  if (failure || !first) {
    const message = reportFailure(reply, failure ?? new InvalidInput('file', 'Choose a file first.'));
    return request.headers.accept === 'application/json'
      ? { error: message }
      : libraryPage(context, request, reply, message);
  }
  if (request.headers.accept === 'application/json') return tileOf(context, first);
  return redirectWithNotice(context, reply, '/admin/media', `Added ${counted(files.length, 'file')}.`);
}

export function showFile(context: Context, request: FastifyRequest, reply: FastifyReply): FastifyReply {
  const { db } = context;
  const file = findMedia(db, field(request.params, 'name'));
  if (!file) throw notFound();
  const stem = stemOf(file.name);
  return adminPage(context, request, reply, 'admin/media-file', {
    title: 'Media',
    file: tileOf(context, file),
    size: sizeInWords(file.size),
    isAvatar: readSiteSettings(db).avatar.includes(stem),
    rows: notesHolding(db, stem, MAX_USES_SHOWN).map((note) => noteRow(context, note)),
  });
}

export async function deleteFile(context: Context, request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
  if (!(await deleteMedia(context, field(request.params, 'name')))) throw notFound();
  return redirectWithNotice(context, reply, '/admin/media', 'The file is deleted.');
}
