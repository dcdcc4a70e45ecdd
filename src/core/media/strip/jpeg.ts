import { keepOnly, type Span, tagAt } from './spans.js';

const [QUANTISATION, END_OF_IMAGE, START_OF_SCAN, COMMENT] = [0xdb, 0xd9, 0xda, 0xfe];
/** The application segments that say how to read the colours. */
const COLOUR_SEGMENTS: Record<number, string> = { 224: 'JFIF\0', 226: 'ICC_PROFILE\0', 238: 'Adobe' };
/** The sum of the example luminance table in the JPEG standard, which encoders scale by their quality setting. */
const STANDARD_TABLE_SUM = 3688;

/** The next marker that begins a segment, past stuffed bytes, padding and restart markers. */
function nextMarker(bytes: Buffer, from: number): number {
  for (let at = bytes.indexOf(0xff, from); at >= 0; at = bytes.indexOf(0xff, at + 1)) {
    const code = bytes[at + 1] ?? 0;
    if (code >= 0xc0 && code !== 0xff && (code < 0xd0 || code > 0xd8)) return at;
  }
  return bytes.length;
}

/** Ends with the first image: phones append previews and videos, each with metadata of its own. */
function* segments(bytes: Buffer): Generator<{ marker: number; start: number; end: number }> {
  for (let start = nextMarker(bytes, 2); start < bytes.length; ) {
    const marker = bytes.readUInt8(start + 1);
    let end = start + 2 + (marker === END_OF_IMAGE ? 0 : bytes.readUInt16BE(start + 2));
    if (marker === START_OF_SCAN) end = nextMarker(bytes, end);
    yield { marker, start, end };
    if (marker === END_OF_IMAGE) return;
    start = nextMarker(bytes, end);
  }
}

function* picture(bytes: Buffer): Generator<Span> {
  yield [0, 2];
  for (const { marker, start, end } of segments(bytes)) {
    const label = COLOUR_SEGMENTS[marker];
    const isMetadata = (marker >= 0xe0 && marker <= 0xef) || marker === COMMENT;
    if (!isMetadata || (label && tagAt(bytes, start + 4, label.length) === label)) yield [start, end];
  }
}

export function stripJpeg(bytes: Buffer): Buffer {
  return keepOnly(bytes, picture(bytes));
}

/** About the quality setting that the file was saved with, so that saving it again neither blurs nor bloats it. */
export function jpegQuality(bytes: Buffer): number {
  for (const { marker, start } of segments(bytes)) {
    if (marker !== QUANTISATION || bytes[start + 4] !== 0) continue;
    const scale =
      (100 * bytes.subarray(start + 5, start + 69).reduce((sum, step) => sum + step, 0)) / STANDARD_TABLE_SUM;
    return Math.max(50, Math.min(100, Math.round(scale <= 100 ? 100 - scale / 2 : 5000 / scale)));
  }
  return 90;
}
