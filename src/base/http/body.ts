import { MIMEType, TextDecoder } from 'node:util';
import { HttpError } from './errors.js';

export function parseMediaType(header: string | undefined): MIMEType | undefined {
  try {
    return header ? new MIMEType(header) : undefined;
  } catch {
    return undefined;
  }
}

/** Passes chunks on until there have been more than `maxBytes`, and then throws. */
export async function* limited<Chunk extends Uint8Array>(
  source: AsyncIterable<Chunk>,
  maxBytes: number,
  tooLarge: () => Error,
): AsyncGenerator<Chunk> {
  let bytes = 0;
  for await (const chunk of source) {
    bytes += chunk.length;
    if (bytes > maxBytes) throw tooLarge();
    yield chunk;
  }
}

export async function collect(source: AsyncIterable<Buffer>): Promise<Buffer> {
  const chunks: Buffer[] = [];
  for await (const chunk of source) chunks.push(chunk);
  return Buffer.concat(chunks);
}

const UTF_8 = new TextDecoder('utf-8', { fatal: true });
const BYTE_ORDER_MARKS: Record<string, string> = { '255,254': 'utf-16le', '254,255': 'utf-16be' };

function decoderFor(charset: string): TextDecoder {
  try {
    return new TextDecoder(charset, { fatal: true });
  } catch {
    throw new HttpError(415, `The charset "${charset.slice(0, 40)}" is not known. Send UTF-8.`);
  }
}

/** Text in the declared charset, else in UTF-8 or the UTF-16 of a byte-order mark. Undefined if it is not valid. */
export function decodeText(bytes: Uint8Array, declared?: string | null): string | undefined {
  const charset = BYTE_ORDER_MARKS[`${bytes[0]},${bytes[1]}`] ?? declared;
  const decoder = charset && !/^utf-?8$/i.test(charset) ? decoderFor(charset) : undefined;
  try {
    // Unless it is streaming, Node 20 reads the quotes, dashes and euro sign of Windows-1252 as control characters.
    return decoder ? decoder.decode(bytes, { stream: true }) + decoder.decode() : UTF_8.decode(bytes);
  } catch {
    return undefined;
  }
}
