import { readdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import { crc32 } from 'node:zlib';
import sharp from 'sharp';

/** In the EXIF and XMP of every `photo`, so that a test can look for it in the stored bytes. */
export const SECRET = 'Secret Camera';

/** Red on the left and blue on the right, with some texture so that it compresses like a photo. */
export function canvas(width = 60, height = 40) {
  const pixels = Buffer.alloc(width * height * 3);
  for (let index = 0; index < width * height; index++) {
    pixels[index * 3 + (index % width < width / 2 ? 0 : 2)] = 220 + (Math.imul(index, index * 2654435761) >>> 27);
  }
  return sharp(pixels, { raw: { width, height, channels: 3 } });
}

/** A photo as a phone makes it, with a camera name and a position. */
export function photo({ format = 'jpeg', width, height, orientation, ...options } = {}) {
  const image = canvas(width, height)
    .withExif({ IFD0: { Make: SECRET }, IFD3: { GPSLatitudeRef: 'N', GPSLatitude: '51/1 30/1 3230/100' } })
    .withXmp(`<x:xmpmeta xmlns:x="adobe:ns:meta/">${SECRET}</x:xmpmeta>`);
  return (orientation ? image.withMetadata({ orientation }) : image).toFormat(format, options).toBuffer();
}

/** Three frames, as GIF or WebP. */
export async function animation(format, width = 60) {
  const frame = (background) =>
    sharp({ create: { width, height: 40, channels: 3, background } })
      .png()
      .toBuffer();
  const frames = await Promise.all(['red', 'green', 'blue'].map(frame));
  return sharp(frames, { join: { animated: true } })
    .withExif({ IFD0: { Make: SECRET } })
    .toFormat(format, { delay: [100, 200, 300], loop: 0 })
    .toBuffer();
}

export function pngChunk(type, data) {
  const chunk = Buffer.concat([Buffer.alloc(4), Buffer.from(type), Buffer.from(data), Buffer.alloc(4)]);
  chunk.writeUInt32BE(chunk.length - 12);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return chunk;
}

function padded(head, size) {
  return Buffer.concat([Buffer.from(head, 'latin1'), Buffer.alloc(size - head.length, 7)]);
}

/** Files with the right first bytes for their type. They do not play. */
export const video = (size = 4096) => padded('\0\0\0\x18ftypmp42\0\0\0\0mp42isom', size);
export const audio = (size = 4096) => padded('\xff\xfb\x90\x00', size);
export const heic = () => padded('\0\0\0\x18ftypheic\0\0\0\0mif1heic', 4096);

/** Every file in a site's media folder, partial uploads included. */
export function mediaFiles(dataDir) {
  const folder = join(dataDir, 'media');
  try {
    const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
    return entries.map((entry) => relative(folder, join(entry.parentPath, entry.name))).sort();
  } catch (error) {
    if (error.code !== 'ENOENT') throw error;
    // An upload's folder can vanish while it is being listed.
    return error.path === folder ? [] : mediaFiles(dataDir);
  }
}
