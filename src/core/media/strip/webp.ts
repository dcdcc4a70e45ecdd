import { keepOnly, type Span, tagAt } from './spans.js';

const KEPT = new Set(['VP8X', 'VP8 ', 'VP8L', 'ALPH', 'ANIM', 'ANMF', 'ICCP']);
const EXIF_AND_XMP_FLAGS = 0b1100;

function* chunks(bytes: Buffer): Generator<{ type: string; span: Span }> {
  const length = Math.min(bytes.length, 8 + bytes.readUInt32LE(4));
  for (let start = 12; start + 8 <= length; ) {
    const size = bytes.readUInt32LE(start + 4);
    const end = start + 8 + size + (size % 2);
    yield { type: tagAt(bytes, start), span: [start, end] };
    start = end;
  }
}

function* picture(bytes: Buffer): Generator<Span> {
  yield [0, 12];
  for (const { type, span } of chunks(bytes)) if (KEPT.has(type)) yield span;
}

export function stripWebp(bytes: Buffer): Buffer {
  const kept = keepOnly(bytes, picture(bytes));
  kept.writeUInt32LE(kept.length - 8, 4);
  if (tagAt(kept, 12) === 'VP8X') kept.writeUInt8(kept.readUInt8(20) & ~EXIF_AND_XMP_FLAGS, 20);
  return kept;
}

export function isLosslessWebp(bytes: Buffer): boolean {
  for (const { type } of chunks(bytes)) if (type === 'VP8L') return true;
  return false;
}
