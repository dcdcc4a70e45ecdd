import { open } from 'node:fs/promises';
import { imageDimensionsFromData } from 'image-dimensions';
import { readBytes } from '../../media/strip/boxes.js';

/** The second is for a JPEG, whose size comes after its metadata. */
const [HEAD_BYTES, LONG_HEAD_BYTES] = [16 * 1024, 1024 * 1024];
const ICON = '\0\0\x01\0';
const DRAWING = /^(\xEF\xBB\xBF)?\s*<(svg|\?xml|!--|!DOCTYPE svg)/;
const ANIMATED = /^GIF|^\x89PNG.*acTL|^RIFF.{4}WEBPVP8X.*ANIM|^.{4}ftypavis/s;

export interface Format {
  type: string;
  /** None for a drawing or an icon, which only the browser reads. */
  pixels?: number;
  isAnimated?: boolean;
}

function formatIn(head: Buffer): Format | undefined {
  const marks = head.toString('latin1', 0, HEAD_BYTES);
  if (marks.startsWith(ICON)) return { type: 'image/x-icon' };
  if (DRAWING.test(marks) && marks.includes('<svg')) return { type: 'image/svg+xml' };
  const found = imageDimensionsFromData(head);
  return found && { type: `image/${found.type}`, pixels: found.width * found.height, isAnimated: ANIMATED.test(marks) };
}

/** What a file is by its bytes, whatever its server called it. Undefined if it is no picture. */
export async function formatOf(path: string): Promise<Format | undefined> {
  const file = await open(path);
  try {
    return formatIn(await readBytes(file, 0, HEAD_BYTES)) ?? formatIn(await readBytes(file, 0, LONG_HEAD_BYTES));
  } finally {
    await file.close();
  }
}
