import type { Size } from './tasks.js';

const [SHORT, LONG, BYTES] = [3, 4, 7];
/** Past the table of fields, however many it has. */
const PROFILE_AT = 256;

/**
 * The start of an uncompressed TIFF file, which lines of 8-bit RGBA then complete. It is the plainest way to hand
 * libvips more pixels than fit in memory, together with their ICC profile.
 */
export function tiffHeader({ width, height }: Size, profile: Buffer = Buffer.alloc(0)): Buffer {
  const header = Buffer.concat([Buffer.alloc(PROFILE_AT), profile]);
  const fields = Object.values<[tag: number, type: number, value: number, count?: number]>({
    width: [256, LONG, width],
    height: [257, LONG, height],
    bitsPerSample: [258, SHORT, 8],
    isRgb: [262, SHORT, 2],
    pixelsAt: [273, LONG, header.length],
    samplesPerPixel: [277, SHORT, 4],
    pixelBytes: [279, LONG, width * height * 4],
    lastIsAlpha: [338, SHORT, 2],
    ...(profile.length > 0 && { profile: [34_675, BYTES, PROFILE_AT, profile.length] }),
  });
  header.write('II*\0\x08\0\0\0', 'latin1');
  let at = header.writeUInt16LE(fields.length, 8);
  for (const [tag, type, value, count = 1] of fields) {
    at = header.writeUInt16LE(tag, at);
    at = header.writeUInt16LE(type, at);
    at = header.writeUInt32LE(count, at);
    at = header.writeUInt32LE(value, at);
  }
  return header;
}
