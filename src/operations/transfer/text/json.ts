import { messageOf, UserError } from '../../../base/errors.js';
import { sizeInWords } from '../../../base/quantities.js';
import type { Value } from '../../../core/notes/properties.js';
import { MAX_NESTING, MAX_POST_BYTES } from '../limits.js';

export function parseJson(text: string): Value {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new UserError(`It is not valid JSON: ${messageOf(error)}`);
  }
}

/** Finds where the items of a JSON list begin and end. Each is left to `JSON.parse`. */
class ItemScanner {
  isComplete = false;
  #depth = 0;
  #listDepth = 0;
  #isInString = false;
  #isEscaped = false;
  /** The text since the last item, or since the last bracket outside the list. */
  #pending = '';

  constructor(private readonly opening: RegExp) {}

  *scan(text: string): Generator<string> {
    const outside = /["[\]{},]/g;
    const inside = /["\\]/g;
    let from = 0;
    let position = this.#isEscaped && text ? 1 : 0;
    this.#isEscaped &&= !text;
    for (;;) {
      const marks = this.#isInString ? inside : outside;
      marks.lastIndex = position;
      if (!marks.test(text)) break;
      position = marks.lastIndex;
      const mark = text[position - 1];
      if (mark === '\\') this.#isEscaped = ++position > text.length;
      else if (mark === '"') this.#isInString = !this.#isInString;
      else if (this.#depth > this.#listDepth && this.#listDepth > 0) this.#nest(mark);
      else if (this.#listDepth > 0 && (mark === '[' || mark === '{')) this.#nest(mark);
      else {
        const before = (this.#pending + text.slice(from, position - 1)).trim();
        [this.#pending, from] = ['', position];
        if (this.#listDepth > 0 && before) yield before;
        this.#pass(mark, before);
      }
    }
    this.#pending += text.slice(from);
    if (this.#pending.length > MAX_POST_BYTES) {
      throw new UserError(`An entry is larger than the limit of ${sizeInWords(MAX_POST_BYTES)}.`);
    }
  }

  #nest(mark: string | undefined): void {
    if (mark === ',') return;
    this.#depth += mark === '[' || mark === '{' ? 1 : -1;
    if (this.#depth > MAX_NESTING) throw new UserError(`It is nested more than ${MAX_NESTING} levels deep.`);
  }

  /** A mark between items, or outside the list. Mastodon can write its list twice, the first time empty. */
  #pass(mark: string | undefined, before: string): void {
    this.#nest(mark);
    if (this.#listDepth > this.#depth) [this.#listDepth, this.isComplete] = [0, true];
    else if (mark === '[' && this.#depth <= 2 && this.opening.test(before)) {
      [this.#listDepth, this.isComplete] = [this.#depth, false];
    }
  }
}

/** The source text of each item of the list that follows `opening`, without holding the whole document. */
export async function* jsonItems(texts: AsyncIterable<string>, opening: RegExp): AsyncGenerator<string> {
  const scanner = new ItemScanner(opening);
  for await (const text of texts) yield* scanner.scan(text);
  if (!scanner.isComplete) throw new UserError('Its list of posts is missing or cut off. Download it again.');
}
