import type { IncomingHttpHeaders } from 'node:http';
import { pipeline, type Readable } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { codeOf } from '../../errors.js';
import { OutboundError } from './error.js';

export async function* decompress(body: Readable, headers: IncomingHttpHeaders): AsyncGenerator<Buffer> {
  const encoding = String(headers['content-encoding'] ?? '').toLowerCase();
  if (!/^((x-)?gzip|deflate|br)$/.test(encoding)) return yield* body;
  const decoder = encoding === 'br' ? createBrotliDecompress() : createUnzip();
  try {
    yield* pipeline(body, decoder, () => {});
  } catch (error) {
    // Proxies name an encoding even for an empty body.
    if (decoder.bytesWritten > 0 || codeOf(error) !== 'Z_BUF_ERROR') throw error;
  }
}

export async function* readCapped(
  body: AsyncIterable<Buffer>,
  { maxBytes, truncate }: { maxBytes: number; truncate?: boolean },
  explain: (cause: unknown) => OutboundError,
  timer: NodeJS.Timeout,
): AsyncGenerator<Buffer> {
  let left = maxBytes;
  try {
    for await (const chunk of body) {
      if (chunk.length > left && !truncate)
        throw new OutboundError('too-large', `The answer is larger than ${maxBytes} bytes.`);
      yield chunk.subarray(0, left);
      left -= chunk.length;
      if (left < 0) return;
    }
  } catch (error) {
    throw explain(error);
  } finally {
    clearTimeout(timer);
  }
}
