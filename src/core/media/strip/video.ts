import { open } from 'node:fs/promises';
import { InvalidInput } from '../../../base/errors.js';
import { type Box, boxes, boxesAt, outerBoxes, readBytes } from './boxes.js';

/** Where cameras put the position, their own name and XMP. No player needs any of it. */
const METADATA = ['udta', 'meta', 'uuid'];

/** Sound alone is not cleaned: its title and cover are worth keeping. */
export const BOXED_VIDEO_TYPES = ['video/mp4', 'video/quicktime', 'video/3gpp'];

function damaged(): InvalidInput {
  return new InvalidInput('file', 'The video is damaged, so its location cannot be removed. Export it again.');
}

/** Makes it padding of the same size, because the file is full of offsets that removing it would break. */
function blank(bytes: Buffer, { at, start, end }: Box): void {
  bytes.fill(0, start, end).write('free', at + 4, 'latin1');
}

function blankMovie(moov: Buffer): void {
  for (const { start, end } of [...boxesAt(moov, 'moov'), ...boxesAt(moov, 'moov', 'trak')]) {
    for (const box of boxes(moov, start, end)) if (METADATA.includes(box.type)) blank(moov, box);
  }
}

/** Overwrites the metadata of an MP4, MOV or 3GP video. The pictures and sound are never read. */
export async function stripVideo(path: string): Promise<void> {
  const file = await open(path, 'r+');
  try {
    const outer = await outerBoxes(file);
    const movie = outer.find(({ type }) => type === 'moov');
    if (!movie) return;
    const moov = await readBytes(file, movie.at, movie.end - movie.at);
    blankMovie(moov);
    await file.write(moov, 0, moov.length, movie.at);
    for (const { at, start, end } of outer.filter(({ type }) => METADATA.includes(type))) {
      await file.write('free', at + 4, 'latin1');
      await file.write(Buffer.alloc(end - start), 0, end - start, start);
    }
  } catch (error) {
    throw error instanceof RangeError ? damaged() : error;
  } finally {
    await file.close();
  }
}
