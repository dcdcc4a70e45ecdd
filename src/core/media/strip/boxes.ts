import type { FileHandle } from 'node:fs/promises';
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

const LONGEST_HEADER = 16;
/** A fragmented film has two for every few seconds. */
export const MAX_BOXES = 20_000;

/** The box at offset `at`, from the bytes that begin there. Undefined if it does not end by `until`. */
function readBox(header: Buffer, at: number, until: number): Box | undefined {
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

/** Fewer where the file ends. */
export async function readBytes(file: FileHandle, at: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, at);
  return buffer.subarray(0, bytesRead);
}

/** Ends at the first bytes that are no box, as players do. */
export async function outerBoxes(file: FileHandle): Promise<Box[]> {
  const { size } = await file.stat();
  const found: Box[] = [];
  for (let at = 0; at + 8 <= size; ) {
    const box = readBox(await readBytes(file, at, LONGEST_HEADER), at, size);
    if (!box) break;
    if (found.push(box) > MAX_BOXES) throw new RangeError('The file has too many boxes');
    at = box.end;
  }
  return found;
}
