import type { IncomingHttpHeaders } from 'node:http';
import { pipeline, type Readable, type Transform } from 'node:stream';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { OutboundError } from './error.js';

export function decompress(body: Readable, headers: IncomingHttpHeaders): Readable {
  const encoding = String(headers['content-encoding'] ?? '').toLowerCase();
  let decoder: Transform | undefined;
  if (/^((x-)?gzip|deflate)$/.test(encoding)) decoder = createUnzip();
  else if (encoding === 'br') decoder = createBrotliDecompress();
  return decoder ? pipeline(body, decoder, () => {}) : body;
}

export async function* readCapped(
  body: Readable,
  { maxBytes, truncate }: { maxBytes: number; truncate?: boolean },
  explain: (cause: unknown) => OutboundError,
  timer: NodeJS.Timeout,
): AsyncGenerator<Buffer> {
  let left = maxBytes;
  try {
    for await (const chunk of body as AsyncIterable<Buffer>) {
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
