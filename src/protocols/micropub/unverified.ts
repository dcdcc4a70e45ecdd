import { MicropubError } from './errors.js';
import { MAX_UNVERIFIED_BYTES } from './limits.js';

/** What a file counts for at least, so that a flood of tiny ones is bounded too. */
const FILE_OVERHEAD_BYTES = 256 * 1024;

let lentBytes = 0;

/** One request's share of the disk space for files that come before their token, and so may be anybody's. */
export class UnverifiedSpace {
  #bytes = 0;

  async *meter(stream: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    let overhead = FILE_OVERHEAD_BYTES;
    for await (const chunk of stream) {
      this.#borrow(chunk.length + overhead);
      overhead = 0;
      yield chunk;
    }
  }

  release(): void {
    lentBytes -= this.#bytes;
    this.#bytes = 0;
  }

  #borrow(bytes: number): void {
    if (lentBytes + bytes > MAX_UNVERIFIED_BYTES) {
      const advice = 'Send the token in the Authorization header, or in a part before the files.';
      throw new MicropubError(429, 'too_many_requests', `Too much has been uploaded ahead of any token. ${advice}`);
    }
    lentBytes += bytes;
    this.#bytes += bytes;
  }
}
