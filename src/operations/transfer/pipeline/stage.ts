import { UserError } from '../../../base/errors.js';
import { readBytes, type Scratch } from '../archive/bytes.js';
import { MAX_POSTS } from '../limits.js';
import type { Post } from '../post.js';
import type { Place } from '../report.js';

export interface Staged {
  post: Post;
  place: Place;
}

interface Slot {
  key: string;
  parentKey?: string;
  order: number;
  start: number;
  length: number;
}

/** A batch is one transaction, which a running server's writes have to wait for. */
const BATCH_POSTS = 250;
const BATCH_BYTES = 1024 * 1024;

/** Holds the posts that have been read on disk, so that they can come in oldest first whatever order they had. */
export class Stage {
  readonly #slots = new Map<string, Slot>();

  constructor(private readonly scratch: Scratch) {}

  get size(): number {
    return this.#slots.size;
  }

  has(key: string): boolean {
    return this.#slots.has(key);
  }

  add(post: Post, place: Place): void {
    if (this.size >= MAX_POSTS)
      throw new UserError(`The archive holds more than ${MAX_POSTS} posts, which is the limit.`);
    const bytes = Buffer.from(JSON.stringify({ post, place }));
    // A piece cut from a string keeps the whole string alive, and that would be the whole file.
    const [key = '', parentKey] = structuredClone([post.origin.key, post.parent?.key]);
    this.#slots.set(key, { key, parentKey, order: post.order, start: this.scratch.size, length: bytes.length });
    this.scratch.append(bytes);
  }

  /** A reply comes in a later batch than the post that it answers, whose permalink it needs. */
  *batches(): Generator<Staged[]> {
    const ready = [...this.#slots.values()].sort((a, b) => b.order - a.order || b.start - a.start);
    const unsettled = new Set(this.#slots.keys());
    const waiting = new Map<string, Slot[]>();
    const release = (key: string): void => {
      unsettled.delete(key);
      for (const slot of waiting.get(key)?.reverse() ?? []) ready.push(slot);
      waiting.delete(key);
    };
    while (ready.length > 0 || waiting.size > 0) {
      // Only posts that answer each other in a circle can be left waiting.
      if (ready.length === 0) release(waiting.keys().next().value ?? '');
      const batch: Slot[] = [];
      for (let bytes = 0; batch.length < BATCH_POSTS && bytes < BATCH_BYTES; ) {
        const slot = ready.pop();
        if (!slot) break;
        const { parentKey = '' } = slot;
        if (!unsettled.has(parentKey)) {
          batch.push(slot);
          bytes += slot.length;
        } else if (waiting.has(parentKey)) waiting.get(parentKey)?.push(slot);
        else waiting.set(parentKey, [slot]);
      }
      yield batch.map(({ start, length }) => JSON.parse(readBytes(this.scratch.descriptor, start, length).toString()));
      for (const { key } of batch.reverse()) release(key);
    }
  }
}
