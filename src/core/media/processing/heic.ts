import { writeFile } from 'node:fs/promises';
import { setImmediate } from 'node:timers/promises';
import sharp from 'sharp';
import { HeifPhoto, type Tile } from './libheif.js';
import { checkedSize, MANY_PIXELS, READING } from './pixels.js';
import { tiffHeader } from './tiff.js';

interface Band {
  top: number;
  lines: number;
  tiles: Tile[];
}

const QUALITY = 88;

/** The rows of tiles in the upright picture, from the top. */
function bandsOf(photo: HeifPhoto): Band[] {
  const { height, place } = photo.placement;
  const bands = new Map<number, Band>();
  for (const tile of photo.tiles()) {
    const [[, a], [, b]] = [
      place([tile.left, tile.top]),
      place([tile.left + tile.width - 1, tile.top + tile.height - 1]),
    ];
    const top = Math.max(0, Math.min(a, b));
    const lines = Math.min(height, Math.max(a, b) + 1) - top;
    if (lines <= 0) continue;
    const band = bands.get(top) ?? { top, lines, tiles: [] };
    band.tiles.push(tile);
    bands.set(top, band);
  }
  return [...bands.values()].sort((one, other) => one.top - other.top);
}

/** Copies a tile to its place in `band`, whose first line is line `top` of the picture. */
function paint(photo: HeifPhoto, tile: Tile, band: Uint32Array, top: number): void {
  const { width, place } = photo.placement;
  photo.readTile(tile, (pixels, stride) => {
    for (let line = 0; line < tile.height; line++) {
      let [x, y] = place([tile.left, tile.top + line]);
      const next = place([tile.left + 1, tile.top + line]);
      const [stepX, stepY] = [next[0] - x, next[1] - y];
      for (let at = line * stride, end = at + tile.width; at < end; at++, x += stepX, y += stepY) {
        const to = (y - top) * width + x;
        if (x >= 0 && x < width && to >= 0 && to < band.length) band[to] = pixels[at] ?? 0;
      }
    }
  });
}

/** Phones store a photo as a grid of tiles. Of 48 megapixels, a row of them takes 16 MB, and all at once 450. */
async function* tiffFile(photo: HeifPhoto): AsyncGenerator<Uint8Array> {
  const { width } = photo.placement;
  const colours = photo.colours();
  yield tiffHeader(photo.placement, colours === 'p3' ? await builtInProfile(colours) : colours);
  const bands = bandsOf(photo);
  const memory = new Uint32Array(width * Math.max(...bands.map(({ lines }) => lines)));
  for (const { top, lines, tiles } of bands) {
    const band = memory.subarray(0, width * lines);
    for (const tile of tiles) {
      paint(photo, tile, band, top);
      // Lets the process notice that its worker has died.
      await setImmediate();
    }
    yield new Uint8Array(band.buffer, 0, band.byteLength);
  }
}

async function builtInProfile(name: string): Promise<Buffer | undefined> {
  const dot = sharp({ create: { width: 1, height: 1, channels: 3, background: 'white' } });
  return (await sharp(await dot.withIccProfile(name).png().toBuffer()).metadata()).icc;
}

/** Only the pixels and their colour profile come along. `scratch` is a file that may be written. */
export async function heicToJpeg(heic: Buffer, scratch: string): Promise<Buffer> {
  const photo = new HeifPhoto(heic);
  const { width, height } = checkedSize(photo.placement);
  await writeFile(scratch, tiffFile(photo));
  return sharp(scratch, READING)
    .keepIccProfile()
    .flatten({ background: 'white' })
    .jpeg({ quality: QUALITY, optimiseCoding: width * height < MANY_PIXELS })
    .toBuffer();
}
