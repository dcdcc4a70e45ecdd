import { keepOnly, type Span, tagAt } from './spans.js';

const [EXTENSION, IMAGE, TRAILER] = [0x21, 0x2c, 0x3b];
const [FRAME_CONTROL, APPLICATION] = [0xf9, 0xff];
/** Looping and the colour profile. */
const KEPT_APPLICATIONS = new Set(['NETSCAPE2.0', 'ANIMEXTS1.0', 'ICCRGBG1012']);

function paletteLength(flags: number): number {
  return flags & 0x80 ? 3 << ((flags & 7) + 1) : 0;
}

function endOfBlocks(bytes: Buffer, start: number): number {
  let at = start;
  while (bytes.readUInt8(at) !== 0) at += 1 + bytes.readUInt8(at);
  return at + 1;
}

function* picture(bytes: Buffer): Generator<Span> {
  let start = 13 + paletteLength(bytes.readUInt8(10));
  yield [0, start];
  while (bytes[start] === IMAGE || bytes[start] === EXTENSION) {
    const isImage = bytes[start] === IMAGE;
    const label = bytes[start + 1];
    const end = endOfBlocks(bytes, isImage ? start + 11 + paletteLength(bytes.readUInt8(start + 9)) : start + 2);
    const isKept =
      label === FRAME_CONTROL || (label === APPLICATION && KEPT_APPLICATIONS.has(tagAt(bytes, start + 3, 11)));
    if (isImage || isKept) yield [start, end];
    start = end;
  }
  if (bytes[start] === TRAILER) yield [start, start + 1];
}

export function stripGif(bytes: Buffer): Buffer {
  return keepOnly(bytes, picture(bytes));
}
