import { type FileHandle, open } from 'node:fs/promises';
import { InvalidInput } from '../../../base/errors.js';
import { type Box, boxes, boxesAt, LONGEST_HEADER, readBox } from './boxes.js';
import { tagAt } from './spans.js';

/** Where cameras put the position, their own name and XMP. No player needs any of it. */
const METADATA = ['udta', 'meta', 'uuid'];
/** A fragmented film has two for every few seconds. */
export const MAX_BOXES = 20_000;

export const BOXED_VIDEO_TYPES = ['video/mp4', 'video/quicktime', 'video/3gpp'];

function damaged(): InvalidInput {
  return new InvalidInput('file', 'The video is damaged, so its location cannot be removed. Export it again.');
}

async function read(file: FileHandle, at: number, length: number): Promise<Buffer> {
  return (await file.read(Buffer.alloc(length), 0, length, at)).buffer;
}

/** Ends at the first bytes that are no box, as players do. */
async function outerBoxes(file: FileHandle): Promise<Box[]> {
  const { size } = await file.stat();
  const found: Box[] = [];
  for (let at = 0; at < size; ) {
    const box = readBox(await read(file, at, LONGEST_HEADER), at, size);
    if (!box) break;
    if (found.push(box) > MAX_BOXES) throw damaged();
    at = box.end;
  }
  return found;
}

/** Makes it padding of the same size, because the file is full of offsets that removing it would break. */
function blank(bytes: Buffer, { at, start, end }: Box): void {
  bytes.fill(0, start, end).write('free', at + 4, 'latin1');
}

/** False for sound alone, whose title and cover are worth keeping. */
function blankMovie(moov: Buffer): boolean {
  const handlers = boxesAt(moov, 'moov', 'trak', 'mdia', 'hdlr');
  if (!handlers.some(({ start }) => tagAt(moov, start + 8) === 'vide')) return false;
  for (const { start, end } of [...boxesAt(moov, 'moov'), ...boxesAt(moov, 'moov', 'trak')]) {
    for (const box of boxes(moov, start, end)) if (METADATA.includes(box.type)) blank(moov, box);
  }
  return true;
}

/** Overwrites the metadata of an MP4, MOV or 3GP video. The pictures and sound are never read. */
export async function stripVideo(path: string): Promise<void> {
  const file = await open(path, 'r+');
  try {
    const outer = await outerBoxes(file);
    const movie = outer.find(({ type }) => type === 'moov');
    if (!movie) return;
    const moov = await read(file, movie.at, movie.end - movie.at);
    if (!blankMovie(moov)) return;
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
