import { collectGarbage } from '../../base/memory.js';

const STEP_BYTES = 2 * 1024 * 1024;

/**
 * Passes chunks on, and frees those that have been used. Their bytes lie outside V8's heap, so V8 sees no reason to:
 * left alone, a worker grows by the size of each upload.
 */
export async function* freeingChunks<Chunk extends Uint8Array>(chunks: AsyncIterable<Chunk>): AsyncGenerator<Chunk> {
  let bytes = 0;
  for await (const chunk of chunks) {
    yield chunk;
    bytes += chunk.length;
    if (bytes < STEP_BYTES) continue;
    bytes = 0;
    collectGarbage('young');
  }
}
