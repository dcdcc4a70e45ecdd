import type { FastifyRequest } from 'fastify';
import type { Context } from '../../../base/context.js';
import { InvalidInput, Unavailable, UserError } from '../../../base/errors.js';
import { fields as valuesIn } from '../../../base/http/serving/fields.js';
import { readMultipart } from '../../../base/http/serving/multipart.js';
import { oneLine, shorten } from '../../../base/text.js';
import { discardMedia, prepareMedia, type Spooled, spoolMedia } from '../../../core/media/incoming.js';
import { keepMedia } from '../../../core/media/library.js';
import { MAX_FILE_BYTES } from '../../../core/media/limits.js';
import type { MediaFile } from '../../../core/media/store.js';
import { hasBodyType, MULTIPART, URL_ENCODED } from './form-bodies.js';
import { MAX_FORM_BYTES, MAX_FORM_FIELDS } from './limits.js';

export const MAX_FILES = 50;
const MAX_FILENAME_LENGTH = 120;

export type Fields = Record<string, string[]>;

/** Each with the name that it had on the owner's device. */
export type Upload = Spooled & { filename: string };
export type UploadedFile = MediaFile & { filename: string };

/** A form as it arrived. Whatever went wrong is reported beside the text, so that the text can be handed back. */
export interface Submission {
  fields: Fields;
  /** Now in the media library. */
  files: UploadedFile[];
  /** Why a file, or the rest of the form, was not taken. The first cause only. */
  failure?: unknown;
}

type FileReader = (filename: string, stream: AsyncIterable<Buffer>) => Promise<void>;

export async function readParts(
  request: FastifyRequest,
  onFile: FileReader,
  textBytes = MAX_FORM_BYTES,
): Promise<Omit<Submission, 'files'>> {
  const fields: Fields = Object.create(null);
  if (!hasBodyType(request, MULTIPART)) {
    const names = hasBodyType(request, URL_ENCODED) ? Object.keys(request.body ?? {}) : [];
    for (const name of names) fields[name] = valuesIn(request.body, name);
    return { fields };
  }
  try {
    for await (const part of readMultipart(request.raw, {
      parts: MAX_FORM_FIELDS,
      textBytes,
      fileBytes: MAX_FILE_BYTES,
    })) {
      if (part.kind === 'file') await onFile(part.filename, part.stream);
      else fields[part.name] = [...(fields[part.name] ?? []), part.value];
    }
    return { fields };
  } catch (failure) {
    return { fields, failure };
  }
}

function named(filename: string, error: unknown): unknown {
  if (error instanceof UserError) error.message = `${shorten(oneLine(filename), 60)}: ${error.message}`;
  return error;
}

/** The text of a form. Its files are dropped unread. */
export async function readFields(request: FastifyRequest): Promise<Fields> {
  return (await readParts(request, async () => {})).fields;
}

/** Reads a form of either encoding, with its files on disk but not looked at. Each file's bytes pass through `meter`. */
export async function spoolSubmission(
  context: Context,
  request: FastifyRequest,
  textBytes = MAX_FORM_BYTES,
  meter = (stream: AsyncIterable<Buffer>): AsyncIterable<Buffer> => stream,
): Promise<Omit<Submission, 'files'> & { uploads: Upload[] }> {
  const uploads: Upload[] = [];
  const spool: FileReader = async (filename, stream) => {
    if (uploads.length === MAX_FILES) throw new InvalidInput('file', `Send at most ${MAX_FILES} files at a time.`);
    const spooled = await spoolMedia(context, meter(stream)).catch((error) => Promise.reject(named(filename, error)));
    uploads.push({ ...spooled, filename: shorten(oneLine(filename), MAX_FILENAME_LENGTH) });
  };
  return { ...(await readParts(request, spool, textBytes)), uploads };
}

/** Puts in the library what it can. `earlier` is a failure from reading the form. */
export async function keepUploads(
  context: Context,
  request: FastifyRequest,
  uploads: Upload[],
  earlier?: unknown,
): Promise<Omit<Submission, 'fields'>> {
  const files: UploadedFile[] = [];
  let failure = earlier;
  for (const { filename, ...spooled } of uploads) {
    try {
      // With the browser gone, nobody would learn of the file. With the database locked, each would wait in vain.
      if (request.socket.destroyed || failure instanceof Unavailable) await discardMedia(spooled);
      else files.push({ ...(await keepMedia(context, await prepareMedia(spooled))), filename });
    } catch (error) {
      failure ??= named(filename, error);
    }
  }
  return { files, failure };
}

/** Reads a form and keeps its files. File inputs go last, as a broken upload ends the reading. */
export async function readSubmission(context: Context, request: FastifyRequest): Promise<Submission> {
  const { fields, uploads, failure } = await spoolSubmission(context, request);
  return { fields, ...(await keepUploads(context, request, uploads, failure)) };
}
