import type { FileHandle } from 'node:fs/promises';
import { readBytes } from '../strip/boxes.js';
import type { Track } from './track.js';

/** The ids of elements (RFC 9559). */
const TRACK_ENTRY = 0xae;
/** Segment, Tracks, TrackEntry and Video. */
const ON_THE_WAY = [0x18538067, 0x1654ae6b, TRACK_ENTRY, 0xe0];
const [TRACK_TYPE, CODEC_ID, PIXEL_WIDTH, PIXEL_HEIGHT] = [0x83, 0x86, 0xb0, 0xba];
const CLUSTER = 0x1f43b675;
const KINDS: Record<number, Track['kind']> = { 1: 'video', 2: 'audio' };
/** The tracks are listed before the first cluster of pictures and sound. */
const HEAD_BYTES = 1024 * 1024;

/** An id or a size. Its leading zeros say how many more bytes it has. */
function fieldAt(bytes: Buffer, at: number): Buffer {
  return bytes.subarray(at, at + Math.clz32(bytes.readUInt8(at)) - 23);
}

const numberOf = (field: Buffer): number => field.reduce((value, byte) => value * 256 + byte, 0);

function trackOf(entry: Map<number, Buffer>): Track | [] {
  const [type = 0, width, height] = [TRACK_TYPE, PIXEL_WIDTH, PIXEL_HEIGHT].map((id) =>
    numberOf(entry.get(id)?.subarray(0, 4) ?? Buffer.of()),
  );
  const kind = KINDS[type];
  return kind ? { kind, codec: entry.get(CODEC_ID)?.toString('latin1', 0, 32), width, height } : [];
}

/** Of a WebM or MKV file. */
export async function matroskaTracks(file: FileHandle): Promise<Track[]> {
  const head = await readBytes(file, 0, HEAD_BYTES);
  const entries: Map<number, Buffer>[] = [];
  for (let at = 0; ; ) {
    const id = fieldAt(head, at);
    if (numberOf(id) === CLUSTER) return entries.flatMap(trackOf);
    const size = Buffer.from(fieldAt(head, at + id.length));
    size.writeUInt8(size.readUInt8(0) & (0xff >> size.length));
    at += id.length + size.length;
    if (numberOf(id) === TRACK_ENTRY) entries.push(new Map());
    if (ON_THE_WAY.includes(numberOf(id))) continue;
    const end = at + numberOf(size);
    entries.at(-1)?.set(numberOf(id), head.subarray(at, end));
    at = end;
  }
}
