import { open } from 'node:fs/promises';
import { imageDimensionsFromData } from 'image-dimensions';
import { readBytes } from '../../media/strip/boxes.js';

/** A JPEG's size comes after its metadata. */
const HEAD_BYTES = 512 * 1024;
const MARKS_BYTES = 4096;
const ICON = '\0\0\x01\0';
const DRAWING = /^(\xEF\xBB\xBF)?\s*<(svg|\?xml|!--|!DOCTYPE svg)/;
const ANIMATED = /^GIF|^\x89PNG.*acTL|^RIFF.{4}WEBPVP8X.*ANIM|^.{4}ftypavis/s;

export interface Format {
  type: string;
  /** None for a drawing or an icon, which only the browser reads. */
  pixels?: number;
  isAnimated?: boolean;
}

/** What a file is by its bytes, whatever its server called it. Undefined if it is no picture. */
export async function formatOf(path: string): Promise<Format | undefined> {
  const file = await open(path);
  const head = await file
    .stat()
    .then(({ size }) => readBytes(file, 0, Math.min(size, HEAD_BYTES)))
    .finally(() => file.close());
  const marks = head.toString('latin1', 0, MARKS_BYTES);
  if (marks.startsWith(ICON)) return { type: 'image/x-icon' };
  if (DRAWING.test(marks) && marks.includes('<svg')) return { type: 'image/svg+xml' };
  const found = imageDimensionsFromData(head);
  return found && { type: `image/${found.type}`, pixels: found.width * found.height, isAnimated: ANIMATED.test(marks) };
}
