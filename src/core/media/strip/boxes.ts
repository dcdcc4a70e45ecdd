import { tagAt } from './spans.js';

/** The unit of AVIF, MP4 and QuickTime files (ISO 14496-12). */
export interface Box {
  type: string;
  /** Of its header. */
  at: number;
  /** Of its content. */
  start: number;
  end: number;
}

export const LONGEST_HEADER = 16;

/** The box at offset `at`, from the bytes that begin there. Undefined if it does not end by `until`. */
export function readBox(header: Buffer, at: number, until: number): Box | undefined {
  const size = header.readUInt32BE(0);
  const start = at + (size === 1 ? LONGEST_HEADER : 8);
  if (start > until) return undefined;
  const end = size === 0 ? until : at + (size === 1 ? Number(header.readBigUInt64BE(8)) : size);
  return end < start || end > until ? undefined : { type: tagAt(header, 4), at, start, end };
}

export function* boxes(bytes: Buffer, from: number, until: number): Generator<Box> {
  for (let at = from; at + 8 <= until; ) {
    const box = readBox(bytes.subarray(at), at, until);
    if (!box) throw new RangeError('A box does not fit in its parent');
    yield box;
    at = box.end;
  }
}

/** The boxes at a path of types, such as `moov`, `trak`. */
export function boxesAt(bytes: Buffer, ...path: [string, ...string[]]): Box[] {
  const whole = { type: '', at: 0, start: 0, end: bytes.length };
  return path.reduce(
    (parents, wanted) =>
      parents.flatMap(({ start, end }) => [...boxes(bytes, start, end)].filter(({ type }) => type === wanted)),
    [whole],
  );
}
