import { readFile, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import sharp, { type Metadata, type Sharp } from 'sharp';
import { fileTooLarge, MAX_FILE_BYTES } from '../limits.js';
import { avifAnimationSize, stripAvif } from '../strip/avif.js';
import { stripGif } from '../strip/gif.js';
import { jpegQuality, stripJpeg } from '../strip/jpeg.js';
import { isAnimatedPng, stripPng } from '../strip/png.js';
import { isLosslessWebp, stripWebp } from '../strip/webp.js';
import { heicToJpeg } from './heic.js';
import { checkedSize, HEADER_ONLY, MANY_PIXELS, READING } from './pixels.js';
import type { CleanedPhoto, Input, Size } from './tasks.js';

interface Photo extends Size {
  bytes: Buffer;
  /** Narrowest first. */
  variants: { bytes: Buffer; width: number; extension: string }[];
}

interface Format {
  /** Removes all metadata, in place, and leaves the pixel data as it is. */
  strip(bytes: Buffer): Buffer;
  isAnimated?(bytes: Buffer): boolean;
  /** For formats in which EXIF can say that the pixels have to be turned. */
  encodeLike?(image: Sharp, original: Buffer, facts: Metadata): Sharp;
}

/** In pixels. Turning a phone's 12 million in memory takes 80 MB more, which a small server may not have. */
const MOST_TURNED_IN_MEMORY = 4e6;

const FORMATS: Record<string, Format> = {
  jpg: {
    strip: stripJpeg,
    encodeLike: (image, original, { chromaSubsampling, width, height }) =>
      image.jpeg({
        quality: jpegQuality(original),
        // Saves about 6% of the file, but holds the whole photo in memory twice more.
        optimiseCoding: width * height <= MOST_TURNED_IN_MEMORY,
        chromaSubsampling: chromaSubsampling?.startsWith('4:4:4') ? '4:4:4' : '4:2:0',
      }),
  },
  png: {
    strip: stripPng,
    isAnimated: isAnimatedPng,
    encodeLike: (image, _original, { space, isPalette }) =>
      image.toColourspace(space).png({ palette: isPalette, adaptiveFiltering: !isPalette }),
  },
  webp: {
    strip: stripWebp,
    encodeLike: (image, original) => image.webp({ lossless: isLosslessWebp(original), quality: 85 }),
  },
  gif: { strip: stripGif },
  avif: { strip: stripAvif },
};

/** The text column at one, two and three device pixels to a CSS pixel. */
const VARIANT_WIDTHS = [640, 1280, 1920];
const MAX_WEBP_SIDE = 16_383;

function open(bytes: Buffer, { space }: Metadata): Sharp {
  const image = sharp(bytes, READING);
  // Any other profile, such as a CMYK one, is used to convert to sRGB.
  return space === 'srgb' || space === 'rgb16' ? image.keepIccProfile() : image;
}

async function makeVariants(bytes: Buffer, facts: Metadata): Promise<Photo['variants']> {
  const variants: Photo['variants'] = [];
  const full = facts.autoOrient;
  const extension = facts.format === 'jpeg' ? 'jpg' : 'webp';
  let source = bytes;
  for (const width of VARIANT_WIDTHS.toReversed()) {
    if (width * 1.2 > full.width || (full.height * width) / full.width >= MAX_WEBP_SIDE) continue;
    const height = Math.max(1, Math.round((full.height * width) / full.width));
    const image = open(source, facts).resize({ width, height, fit: 'fill' });
    const encoded =
      extension === 'jpg' ? image.jpeg({ quality: 82, progressive: true }) : image.webp({ quality: 85, effort: 2 });
    const variant = await encoded.toBuffer();
    if (variant.length < bytes.length) variants.unshift({ bytes: variant, width, extension });
    // A large photo is decoded only once.
    if (source === bytes && full.width * full.height >= MANY_PIXELS) source = variant;
  }
  return variants;
}

/** Turning needs every pixel at hand. Those of a large photo wait on disk, in tiles, and not in memory. */
async function openToTurn(bytes: Buffer, facts: Metadata, scratch: string): Promise<Sharp> {
  if (facts.width * facts.height <= MOST_TURNED_IN_MEMORY || facts.space !== 'srgb') return open(bytes, facts);
  await sharp(bytes, { ...READING, autoOrient: false })
    .keepMetadata()
    .tiff({ compression: 'none', tile: true })
    .toFile(scratch);
  return sharp(scratch, { ...READING, sequentialRead: false }).keepIccProfile();
}

/** `original` is overwritten. */
async function clean(original: Buffer, extension: string, scratch: string): Promise<Photo> {
  const format = FORMATS[extension];
  if (!format) throw new TypeError(`${extension} is not a photo format`);
  // sharp cannot open an animated AVIF.
  const animation = extension === 'avif' && avifAnimationSize(original);
  if (animation) return { bytes: format.strip(original), ...checkedSize(animation), variants: [] };

  const facts = await sharp(original, HEADER_ONLY).metadata();
  const size = checkedSize(facts);
  const isAnimated = (facts.pages ?? 1) > 1 || format.isAnimated?.(original);
  const variants = isAnimated ? [] : await makeVariants(original, facts);

  if (!isAnimated && (facts.orientation ?? 1) > 1 && format.encodeLike) {
    const upright = await format.encodeLike(await openToTurn(original, facts, scratch), original, facts).toBuffer();
    return { bytes: format.strip(upright), ...facts.autoOrient, variants };
  }
  // Making a variant has already shown that the pixels can be read.
  if (variants.length === 0) await open(original, facts).resize(8, 8, { fit: 'fill' }).raw().toBuffer();
  return { bytes: format.strip(original), ...size, variants };
}

/** Removes a photo's metadata, stands it upright and makes its smaller copies. HEIC becomes JPEG. */
export async function cleanPhoto({ path, stem, extension: given }: Input<'clean'>): Promise<CleanedPhoto> {
  const scratch = `${path}-pixels`;
  const extension = given === 'heic' ? 'jpg' : given;
  const original = given === 'heic' ? await heicToJpeg(await readFile(path), scratch) : await readFile(path);
  const { bytes, width, height, variants: copies } = await clean(original, extension, scratch);
  await rm(scratch, { force: true });
  // Or it could be exported, but not imported again.
  if (bytes.length > MAX_FILE_BYTES) throw fileTooLarge();
  const name = `${stem}.${extension}`;
  await writeFile(join(dirname(path), name), bytes);
  const variants: CleanedPhoto['variants'] = [];
  for (const copy of copies) {
    const variant = { name: `${stem}-${copy.width}w.${copy.extension}`, width: copy.width };
    await writeFile(join(dirname(path), variant.name), copy.bytes);
    variants.push(variant);
  }
  return { name, size: bytes.length, width, height, variants };
}
