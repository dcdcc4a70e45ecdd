import { type Box, boxes, boxesAt } from './boxes.js';
import { type Span, tagAt } from './spans.js';

/** EXIF, and XMP, which is stored as a MIME item. */
const METADATA_ITEMS = ['Exif', 'mime'];
/** Where video tools put a position or XMP. */
const METADATA_BOXES = ['udta', 'uuid'];

/** Gives the metadata items a type that readers pass over, and returns their ids. */
function retireItems(bytes: Buffer, list: Box): Set<number> {
  const ids = new Set<number>();
  for (const { start } of boxes(bytes, list.start + (bytes[list.start] === 0 ? 6 : 8), list.end)) {
    const idLength = bytes[start] === 3 ? 4 : 2;
    const typeAt = start + 6 + idLength;
    if (!METADATA_ITEMS.includes(tagAt(bytes, typeAt))) continue;
    bytes.write('skip', typeAt, 'latin1');
    ids.add(bytes.readUIntBE(start + 4, idLength));
  }
  return ids;
}

/** Where the data of those items is, by the `iloc` box (ISO 14496-12). `inline` is the start of the `idat` box. */
function* extents(bytes: Buffer, locations: Box, ids: Set<number>, inline: number): Generator<Span> {
  let at = locations.start;
  const read = (length: number): number => {
    if (at + length > locations.end) throw new RangeError('The item locations are cut short');
    at += length;
    return bytes.subarray(at - length, at).reduce((value, byte) => value * 256 + byte, 0);
  };
  const version = read(4) >>> 24;
  const sizes = read(2);
  const size = (position: number): number => (sizes >> (12 - 4 * position)) & 15;
  const idLength = version < 2 ? 2 : 4;
  for (let items = read(idLength); items > 0; items--) {
    const id = read(idLength);
    const isInline = version > 0 && (read(2) & 15) === 1;
    read(2);
    const base = read(size(2)) + (isInline ? inline : 0);
    for (let count = read(2); count > 0; count--) {
      if (version > 0) read(size(3));
      const start = base + read(size(0));
      const length = read(size(1));
      if (length === 0) break;
      if (ids.has(id)) yield [start, start + length];
    }
  }
}

function blank(bytes: Buffer, from: number, until: number, depth: number): void {
  for (const box of boxes(bytes, from, until)) {
    // An animation can have metadata in its track as well.
    if (box.type === ['moov', 'trak'][depth]) blank(bytes, box.start, box.end, depth + 1);
    if (METADATA_BOXES.includes(box.type)) bytes.fill(0, box.start, box.end);
    if (box.type !== 'meta') continue;
    const { iinf, iloc, idat } = Object.fromEntries([...boxes(bytes, box.start + 4, box.end)].map((b) => [b.type, b]));
    if (!iinf || !iloc) continue;
    for (const span of extents(bytes, iloc, retireItems(bytes, iinf), idat?.start ?? 0)) bytes.fill(0, ...span);
  }
}

/** Overwrites the metadata where it is, because the file is full of offsets that removing it would break. */
export function stripAvif(bytes: Buffer): Buffer {
  blank(bytes, 0, bytes.length, 0);
  return bytes;
}

/** The size of an animation, from the header of its first track that has one. Undefined for a still image. */
export function avifAnimationSize(bytes: Buffer): { width: number; height: number } | undefined {
  const sizes = boxesAt(bytes, 'moov', 'trak', 'tkhd').map(({ end }) => ({
    width: bytes.readUInt16BE(end - 8),
    height: bytes.readUInt16BE(end - 4),
  }));
  return sizes.find(({ width, height }) => width > 0 && height > 0);
}
