/** From a start offset up to an end. */
export type Span = [start: number, end: number];

/** Moves the spans, which must be in order, to the front of `bytes`, and returns that part. */
export function keepOnly(bytes: Buffer, spans: Iterable<Span>): Buffer {
  let length = 0;
  for (const [start, end] of spans) {
    if (end > bytes.length) throw new RangeError('The file is cut short');
    if (length !== start) bytes.copyWithin(length, start, end);
    length += end - start;
  }
  return bytes.subarray(0, length);
}

export function tagAt(bytes: Buffer, start: number, length = 4): string {
  return bytes.toString('latin1', start, start + length);
}
