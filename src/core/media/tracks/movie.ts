import type { FileHandle } from 'node:fs/promises';
import type { TrackKind } from '../formats.js';
import { boxesAt, outerBoxes, readBytes } from '../strip/boxes.js';
import { tagAt } from '../strip/spans.js';

const HANDLERS: Record<string, TrackKind> = { vide: 'video', soun: 'audio' };

function idOf(track: Buffer): number | undefined {
  const [header] = boxesAt(track, 'tkhd');
  return header && track.readUInt32BE(header.start + (track[header.start] === 1 ? 20 : 12));
}

function chapterIds(track: Buffer): number[] {
  return boxesAt(track, 'tref', 'chap').flatMap(({ start, end }) =>
    Array.from({ length: Math.min((end - start) >> 2, 16) }, (_, at) => track.readUInt32BE(start + 4 * at)),
  );
}

/** The tracks in a `moov` box. The pictures for the chapters of a podcast or audiobook are no film. */
function tracksIn(moov: Buffer): TrackKind[] {
  const tracks = boxesAt(moov, 'moov', 'trak').map(({ start, end }) => moov.subarray(start, end));
  const chapters = new Set<number | undefined>(tracks.flatMap(chapterIds));
  return tracks
    .filter((track) => !chapters.has(idOf(track)))
    .flatMap((track) => boxesAt(track, 'mdia', 'hdlr').flatMap(({ start }) => HANDLERS[tagAt(track, start + 8)] ?? []));
}

/** Of an MP4, MOV or 3GP file. */
export async function movieTracks(file: FileHandle): Promise<TrackKind[]> {
  const movie = (await outerBoxes(file)).find(({ type }) => type === 'moov');
  return movie ? tracksIn(await readBytes(file, movie.at, movie.end - movie.at)) : [];
}
