import { addressOf } from './address.js';
import { putObject } from './objects.js';
import { ask, type Bucket } from './requests.js';
import { recordsOf } from './xml.js';

/** The least that stores accept. They take 10,000 parts, so an object can have 48 GB. */
export const PART_BYTES = 5 * 2 ** 20;

/** An upload in parts that was begun and not ended. Its parts are billed, but no listing of objects shows them. */
export interface OpenUpload {
  key: string;
  uploadId: string;
}

/**
 * Cuts the bytes into equal parts, as some stores insist, and a last one. A part is given only once it is known
 * whether more follows, and is overwritten by the next.
 */
async function* partsOf(source: AsyncIterable<Uint8Array>, room: Buffer): AsyncGenerator<[Buffer, isLast: boolean]> {
  let filled = 0;
  for await (let chunk of source) {
    while (chunk.length > 0) {
      if (filled === room.length) {
        yield [room, false];
        filled = 0;
      }
      const taken = chunk.subarray(0, room.length - filled);
      room.set(taken, filled);
      filled += taken.length;
      chunk = chunk.subarray(taken.length);
    }
  }
  yield [room.subarray(0, filled), true];
}

async function beginUpload(bucket: Bucket, key: string): Promise<OpenUpload> {
  const { fields } = await ask(bucket, {
    action: 'write',
    method: 'POST',
    key,
    query: { uploads: '' },
    expects: 'InitiateMultipartUploadResult',
  });
  return { key, uploadId: fields.UploadId ?? '' };
}

async function finishUpload(bucket: Bucket, { key, uploadId }: OpenUpload, etags: string[]): Promise<void> {
  const parts = etags.map((etag, at) => `<Part><PartNumber>${at + 1}</PartNumber><ETag>${etag}</ETag></Part>`);
  await ask(bucket, {
    action: 'write',
    method: 'POST',
    key,
    query: { uploadId },
    body: Buffer.from(`<CompleteMultipartUpload>${parts.join('')}</CompleteMultipartUpload>`),
    expects: 'CompleteMultipartUploadResult',
  });
}

export async function abandonUpload(bucket: Bucket, { key, uploadId }: OpenUpload): Promise<void> {
  await ask(bucket, { action: 'delete', method: 'DELETE', key, query: { uploadId } });
}

/**
 * Stores an object of any size with no more memory than `room`, which has `PART_BYTES` and can serve the next object
 * too. If `source` fails, even at its very end, the object is not made.
 */
export async function uploadObject(
  bucket: Bucket,
  key: string,
  source: AsyncIterable<Uint8Array>,
  room: Buffer,
): Promise<void> {
  let upload: OpenUpload | undefined;
  const etags: string[] = [];
  try {
    for await (const [body, isLast] of partsOf(source, room)) {
      if (isLast && !upload) return await putObject(bucket, key, body);
      upload ??= await beginUpload(bucket, key);
      const query = { partNumber: String(etags.length + 1), uploadId: upload.uploadId };
      etags.push((await ask(bucket, { action: 'write', method: 'PUT', key, query, body })).etag ?? '');
      if (isLast) await finishUpload(bucket, upload, etags);
    }
  } catch (error) {
    // If this fails too, `listOpenUploads` finds it later.
    if (upload) await abandonUpload(bucket, upload).catch(() => {});
    throw error;
  }
}

/** The first thousand of those whose keys begin with `start`. */
export async function listOpenUploads(bucket: Bucket, start: string): Promise<OpenUpload[]> {
  const { prefix } = addressOf(bucket.access.url);
  const query = { uploads: '', prefix: prefix + start };
  const page = await ask(bucket, { action: 'list', method: 'GET', query, expects: 'ListMultipartUploadsResult' });
  return recordsOf(page, 'Upload').flatMap(({ Key: key, UploadId: uploadId }) =>
    key?.startsWith(prefix + start) && uploadId ? [{ key: key.slice(prefix.length), uploadId }] : [],
  );
}
