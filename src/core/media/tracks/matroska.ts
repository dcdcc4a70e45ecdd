import type { FileHandle } from 'node:fs/promises';
import type { TrackKind } from '../formats.js';
import { readBytes } from '../strip/boxes.js';

/** Segment, Tracks and TrackEntry (RFC 9559). */
const ON_THE_WAY = [0x18538067, 0x1654ae6b, 0xae];
const TRACK_TYPE = 0x83;
const CLUSTER = 0x1f43b675;
const KINDS: Record<number, TrackKind> = { 1: 'video', 2: 'audio' };
/** The tracks are listed before the first cluster of pictures and sound. */
const HEAD_BYTES = 1024 * 1024;

/** An id or a size. Its leading zeros say how many more bytes it has. */
function fieldAt(bytes: Buffer, at: number): Buffer {
  return bytes.subarray(at, at + Math.clz32(bytes.readUInt8(at)) - 23);
}

const numberOf = (field: Buffer): number => field.reduce((value, byte) => value * 256 + byte, 0);

/** Of a WebM or MKV file. */
export async function matroskaTracks(file: FileHandle): Promise<TrackKind[]> {
  const head = await readBytes(file, 0, HEAD_BYTES);
  const kinds: TrackKind[] = [];
  for (let at = 0; ; ) {
    const id = fieldAt(head, at);
    if (numberOf(id) === CLUSTER) return kinds;
    const size = Buffer.from(fieldAt(head, at + id.length));
    size.writeUInt8(size.readUInt8(0) & (0xff >> size.length));
    at += id.length + size.length;
    if (ON_THE_WAY.includes(numberOf(id))) continue;
    const end = at + numberOf(size);
    const kind = numberOf(id) === TRACK_TYPE && KINDS[numberOf(head.subarray(at, end))];
    if (kind) kinds.push(kind);
    at = end;
  }
}
