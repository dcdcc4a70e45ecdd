import type { IncomingMessage } from 'node:http';
import { finished, Readable } from 'node:stream';
import { Dicer } from '@fastify/busboy';
import { InvalidInput, TooLarge } from '../../errors.js';
import { sizeInWords } from '../../quantities.js';
import { collect, decodeText, limited, parseMediaType } from '../body.js';
import { HttpError } from '../errors.js';

export interface MultipartLimits {
  parts: number;
  /** All text parts together. */
  textBytes: number;
  /** Each file. */
  fileBytes: number;
}

export type Part =
  | { kind: 'text'; name: string; value: string }
  | { kind: 'file'; name: string; filename: string; stream: AsyncIterable<Buffer> };

interface RawPart {
  headers: Record<string, string[] | undefined>;
  body: AsyncIterable<Buffer>;
}

const MAX_BOUNDARY_LENGTH = 200;

function malformed(problem: string): HttpError {
  return new HttpError(400, `The multipart body cannot be read: ${problem}.`);
}

/** Dicer also emits an error of its own, which would hide the one that the part was ended with. */
async function* chunksOf(body: Readable): AsyncGenerator<Buffer> {
  try {
    yield* body;
  } catch (error) {
    throw body.errored ?? error;
  }
}

/** Splits the request at its boundaries. A fault surfaces in whichever stream is being read. */
function split(request: IncomingMessage, maxParts: number): { parts: Readable; stop(): void } {
  const boundary = parseMediaType(request.headers['content-type'])?.params.get('boundary');
  if (!boundary || boundary.length > MAX_BOUNDARY_LENGTH) throw malformed('its Content-Type has no usable boundary');
  const dicer = new Dicer({ boundary });
  const parts = new Readable({ objectMode: true, read() {} }).on('error', () => {});
  const bodies: Readable[] = [];
  const fail = (error?: Error): void => {
    request.unpipe(dicer);
    for (const stream of [parts, ...bodies]) stream.destroy(error);
    // The rest is read and dropped: a client that is still sending would otherwise never see the answer.
    request.resume();
  };

  dicer.on('part', (body) => {
    body.on('error', () => {});
    if (parts.destroyed) return;
    if (bodies.push(body) > maxParts)
      return fail(new TooLarge('body', `A request can have at most ${maxParts} parts.`));
    body.once('header', (headers) => parts.push({ headers, body: chunksOf(body) }));
  });
  dicer.once('finish', () => parts.push(null));
  dicer.on('error', () => fail(malformed('it ends before its closing boundary')));
  finished(request, (error) => error && fail(new HttpError(400, 'The upload was broken off.')));
  request.pipe(dicer);
  return { parts, stop: fail };
}

/**
 * Yields the parts of a `multipart/form-data` request in order, as they arrive. Read a file's stream before asking
 * for the next part, or it is skipped. A dropped connection, a broken body or a passed limit throws a `UserError`.
 * A part is a file if it has a file name, a type other than text, or a name in `fileFields`. File inputs that were
 * left empty are not yielded. The route's content type parser has to leave the request unread.
 */
export async function* readMultipart(
  request: IncomingMessage,
  limits: MultipartLimits,
  fileFields: readonly string[] = [],
): AsyncGenerator<Part> {
  const { parts, stop } = split(request, limits.parts);
  let textBytes = 0;
  try {
    for await (const { headers, body } of parts as AsyncIterable<RawPart>) {
      // Content-Disposition has the grammar of a media type's subtype and parameters.
      const disposition = parseMediaType(`part/${headers['content-disposition']?.[0]}`)?.params;
      const name = headerText(disposition?.get('name'));
      if (name === undefined) throw malformed('a part has no name in its Content-Disposition');
      if (/base64|quoted/i.test(headers['content-transfer-encoding']?.[0] ?? '')) {
        throw malformed(`"${name}" has a Content-Transfer-Encoding, but has to be sent as it is`);
      }
      const filename = headerText(disposition?.get('filename') ?? disposition?.get('filename*'));
      const type = parseMediaType(headers['content-type']?.[0]);
      const isBinary = type !== undefined && type.type !== 'text' && type.subtype !== 'json';

      if (filename || isBinary || fileFields.includes(name)) {
        const tooLarge = (): Error => new TooLarge(name, `A file can have at most ${sizeInWords(limits.fileBytes)}.`);
        const stream = limited(body, limits.fileBytes, tooLarge);
        const first = await stream.next();
        if (filename || !first.done)
          yield { kind: 'file', name, filename: filename ?? '', stream: rejoin(first, stream) };
        for await (const _unread of stream);
      } else {
        const tooLarge = (): Error =>
          new TooLarge(name, `"${name}" takes the request past its limit of ${sizeInWords(limits.textBytes)} of text.`);
        const bytes = await collect(limited(body, limits.textBytes - textBytes, tooLarge));
        textBytes += bytes.length;
        const value = decodeText(bytes, type?.params.get('charset'));
        if (value === undefined) throw new InvalidInput(name, `"${name}" is not valid text. Send it as UTF-8.`);
        yield { kind: 'text', name, value };
      }
    }
  } finally {
    stop();
  }
}

/** Headers are parsed as Latin-1, and clients write them in UTF-8. */
function headerText(value: string | null | undefined): string | undefined {
  return typeof value === 'string' ? Buffer.from(value, 'latin1').toString() : undefined;
}

async function* rejoin(first: IteratorResult<Buffer>, rest: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  if (!first.done) yield first.value;
  yield* rest;
}
