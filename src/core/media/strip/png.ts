import { keepOnly, type Span, tagAt } from './spans.js';

/** Pixels, colour and animation. */
const KEPT = new Set(
  'IHDR PLTE IDAT IEND tRNS gAMA cHRM sRGB iCCP cICP mDCV cLLI sBIT bKGD pHYs acTL fcTL fdAT'.split(' '),
);

function* chunks(bytes: Buffer): Generator<{ type: string; span: Span }> {
  for (let start = 8, type = ''; start < bytes.length && type !== 'IEND'; ) {
    const end = start + 12 + bytes.readUInt32BE(start);
    type = tagAt(bytes, start + 4);
    yield { type, span: [start, end] };
    start = end;
  }
}

function* picture(bytes: Buffer): Generator<Span> {
  yield [0, 8];
  for (const { type, span } of chunks(bytes)) if (KEPT.has(type)) yield span;
}

export function stripPng(bytes: Buffer): Buffer {
  return keepOnly(bytes, picture(bytes));
}

/** sharp sees only the first frame of an APNG. */
export function isAnimatedPng(bytes: Buffer): boolean {
  for (const { type } of chunks(bytes)) if (type === 'acTL') return true;
  return false;
}
