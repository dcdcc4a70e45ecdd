import type { FileHandle } from 'node:fs/promises';
import { boxesAt, outerBoxes, readBytes } from '../strip/boxes.js';
import { tagAt } from '../strip/spans.js';
import type { Track } from './track.js';

const HANDLERS: Record<string, Track['kind']> = { vide: 'video', soun: 'audio' };

function idOf(track: Buffer): number | undefined {
  const [header] = boxesAt(track, 'tkhd');
  return header && track.readUInt32BE(header.start + (track[header.start] === 1 ? 20 : 12));
}

function chapterIds(track: Buffer): number[] {
  return boxesAt(track, 'tref', 'chap').flatMap(({ start, end }) =>
    Array.from({ length: Math.min((end - start) >> 2, 16) }, (_, at) => track.readUInt32BE(start + 4 * at)),
  );
}

/** The header ends with a matrix of nine numbers, which turns the film if it starts with 0, and then the size. */
function sizeOf(track: Buffer): Pick<Track, 'width' | 'height'> {
  const [header] = boxesAt(track, 'tkhd');
  if (!header || header.end - header.start < 84) return {};
  const [width, height] = [track.readUInt16BE(header.end - 8), track.readUInt16BE(header.end - 4)];
  return track.readInt32BE(header.end - 44) === 0 ? { width: height, height: width } : { width, height };
}

function trackOf(track: Buffer): Track | [] {
  const [handler] = boxesAt(track, 'mdia', 'hdlr');
  const kind = handler && HANDLERS[tagAt(track, handler.start + 8)];
  if (kind !== 'video') return kind ? { kind } : [];
  const [samples] = boxesAt(track, 'mdia', 'minf', 'stbl', 'stsd');
  return { kind, codec: samples && tagAt(track, samples.start + 12), ...sizeOf(track) };
}

/** The tracks in a `moov` box. The pictures for the chapters of a podcast or audiobook are no film. */
function tracksIn(moov: Buffer): Track[] {
  const tracks = boxesAt(moov, 'moov', 'trak').map(({ start, end }) => moov.subarray(start, end));
  const chapters = new Set<number | undefined>(tracks.flatMap(chapterIds));
  return tracks.filter((track) => !chapters.has(idOf(track))).flatMap(trackOf);
}

/** Of an MP4, MOV or 3GP file. */
export async function movieTracks(file: FileHandle): Promise<Track[]> {
  const movie = (await outerBoxes(file)).find(({ type }) => type === 'moov');
  return movie ? tracksIn(await readBytes(file, movie.at, movie.end - movie.at)) : [];
}
