import { UserError } from '../../../base/errors.js';
import { percentDecode } from '../../../base/http/urls.js';
import { readBytes, readRange, type Scratch } from '../archive/bytes.js';
import { MAX_POSTS } from '../limits.js';
import type { Post } from '../post.js';
import type { Place } from '../report.js';
import { FeedItems } from './feed-items.js';

export interface Staged {
  post: Post;
  place: Place;
}

interface Slot {
  key: string;
  /** The posts that it answers or links to. */
  needs: string[];
  order: number;
  start: number;
  length: number;
}

/** A batch is one transaction, which a running server's writes have to wait for. */
const BATCH_POSTS = 250;
const BATCH_BYTES = 1024 * 1024;

function pathKey(path: string): string {
  return percentDecode(path)
    .normalize('NFC')
    .replace(/\/(index\.html)?$/, '');
}

/** Holds the posts that have been read on disk, so that they can come in oldest first whatever order they had. */
export class Stage {
  readonly feedItems = new FeedItems();
  readonly #slots = new Map<string, Slot>();
  readonly #oldPaths = new Set<string>();

  constructor(private readonly scratch: Scratch) {}

  get size(): number {
    return this.#slots.size;
  }

  has(key: string): boolean {
    return this.#slots.has(key);
  }

  /** Whether one of the posts was at this path on the old site. */
  hasPath(path: string): boolean {
    return this.#oldPaths.has(pathKey(path));
  }

  /** Keeps bytes until the import ends, and returns how to read them. */
  hold(bytes: Buffer): () => AsyncIterable<Buffer> {
    const read = readRange.bind(undefined, this.scratch.descriptor, this.scratch.size, bytes.length);
    this.scratch.append(bytes);
    return read;
  }

  add(post: Post, place: Place): void {
    if (this.size >= MAX_POSTS)
      throw new UserError(`The archive holds more than ${MAX_POSTS} posts, which is the limit.`);
    const bytes = Buffer.from(JSON.stringify({ post, place }));
    // A piece cut from a string keeps the whole string alive, and that would be the whole file.
    const linked = [...(post.parent ? [post.parent.key] : []), ...(post.cites ?? []).map(([, cited]) => cited)];
    const [key = '', ...needs] = structuredClone([post.origin.key, ...linked]);
    for (const path of post.origin.oldPaths ?? []) this.#oldPaths.add(structuredClone(pathKey(path)));
    this.#slots.set(key, { key, needs, order: post.order, start: this.scratch.size, length: bytes.length });
    this.scratch.append(bytes);
  }

  #read({ start, length }: Slot): Staged {
    const { post, place }: Staged = JSON.parse(readBytes(this.scratch.descriptor, start, length).toString());
    return { post: this.feedItems.settle(post), place };
  }

  /** A post comes in a later batch than those that it answers or links to, whose permalinks it needs. */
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
        const awaited = slot.needs.find((key) => key !== slot.key && unsettled.has(key));
        if (awaited === undefined) {
          batch.push(slot);
          bytes += slot.length;
        } else if (waiting.has(awaited)) waiting.get(awaited)?.push(slot);
        else waiting.set(awaited, [slot]);
      }
      yield batch.map((slot) => this.#read(slot));
      for (const { key } of batch.reverse()) release(key);
    }
  }
}
