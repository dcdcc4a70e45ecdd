import sharp, { type Metadata, type Sharp } from 'sharp';
import { InvalidInput, TooLarge, UserError } from '../../base/errors.js';
import { MAX_PIXELS } from './limits.js';
import { avifAnimationSize, stripAvif } from './strip/avif.js';
import { stripGif } from './strip/gif.js';
import { jpegQuality, stripJpeg } from './strip/jpeg.js';
import { isAnimatedPng, stripPng } from './strip/png.js';
import { isLosslessWebp, stripWebp } from './strip/webp.js';

// One thread and no cache keep a worker's memory small, and leave a core for readers.
sharp.concurrency(1);
sharp.cache(false);

interface Size {
  width: number;
  height: number;
}

export interface Photo extends Size {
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

const FORMATS: Record<string, Format> = {
  jpg: {
    strip: stripJpeg,
    encodeLike: (image, original, { chromaSubsampling, width, height }) =>
      image.jpeg({
        quality: jpegQuality(original),
        // Saves about 6% of the file, but holds the whole photo in memory twice more.
        optimiseCoding: width * height < 30e6,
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

/** Viewers put up with the flaws that some cameras write, so only missing data is an error. */
function open(bytes: Buffer, { space }: Metadata): Sharp {
  const image = sharp(bytes, { failOn: 'truncated', limitInputPixels: MAX_PIXELS, autoOrient: true });
  // Any other profile, such as a CMYK one, is used to convert to sRGB.
  return space === 'srgb' || space === 'rgb16' ? image.keepIccProfile() : image;
}

async function makeVariants(bytes: Buffer, facts: Metadata): Promise<Photo['variants']> {
  const variants: Photo['variants'] = [];
  const full = facts.autoOrient;
  const extension = facts.format === 'jpeg' ? 'jpg' : 'webp';
  for (const width of VARIANT_WIDTHS) {
    if (width * 1.2 > full.width || (full.height * width) / full.width >= MAX_WEBP_SIDE) break;
    const image = open(bytes, facts).resize({ width });
    const encoded =
      extension === 'jpg' ? image.jpeg({ quality: 82, progressive: true }) : image.webp({ quality: 85, effort: 2 });
    const variant = await encoded.toBuffer();
    if (variant.length >= bytes.length) break;
    variants.push({ bytes: variant, width, extension });
  }
  return variants;
}

function checkedSize({ width, height }: Size): Size {
  if (width * height <= MAX_PIXELS) return { width, height };
  const limit = `A photo can have at most ${MAX_PIXELS / 1e6} megapixels`;
  throw new TooLarge('file', `${limit}, and this one is ${width} × ${height}. Scale it down.`);
}

async function clean(original: Buffer, extension: string): Promise<Photo> {
  const format = FORMATS[extension];
  if (!format) throw new TypeError(`${extension} is not a photo format`);
  // sharp cannot open an animated AVIF.
  const animation = extension === 'avif' && avifAnimationSize(original);
  if (animation) return { bytes: format.strip(original), ...checkedSize(animation), variants: [] };

  const facts = await sharp(original, { failOn: 'none', limitInputPixels: false }).metadata();
  const size = checkedSize(facts);
  const isAnimated = (facts.pages ?? 1) > 1 || format.isAnimated?.(original);
  const variants = isAnimated ? [] : await makeVariants(original, facts);

  if (!isAnimated && (facts.orientation ?? 1) > 1 && format.encodeLike) {
    const upright = await format.encodeLike(open(original, facts), original, facts).toBuffer();
    return { bytes: format.strip(upright), ...facts.autoOrient, variants };
  }
  // Making a variant has already shown that the pixels can be read.
  if (variants.length === 0) await open(original, facts).resize(8, 8, { fit: 'fill' }).raw().toBuffer();
  return { bytes: format.strip(original), ...size, variants };
}

/** Removes a photo's metadata, stands it upright and makes its smaller copies. `original` is overwritten. */
export async function cleanPhoto(original: Buffer, extension: string): Promise<Photo> {
  try {
    return await clean(original, extension);
  } catch (error) {
    if (error instanceof UserError) throw error;
    const refusal = new InvalidInput('file', 'The photo is damaged or incomplete. Save it again and upload that.');
    throw Object.assign(refusal, { cause: error });
  }
}
