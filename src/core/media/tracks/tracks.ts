import { type FileHandle, open } from 'node:fs/promises';
import type { MediaFile } from '../store.js';
import { readBytes } from '../strip/boxes.js';
import { matroskaTracks } from './matroska.js';
import { movieTracks } from './movie.js';
import type { Track } from './track.js';

export type TrackFacts = Pick<MediaFile, 'type' | 'codec' | 'width' | 'height'>;

/** Each stream opens with a short page that names its codec, and those pages come first. */
async function oggTracks(file: FileHandle): Promise<Track[]> {
  return (await readBytes(file, 0, 1024)).includes('\x80theora', 'latin1') ? [{ kind: 'video', codec: 'theora' }] : [];
}

/** By subtype: the formats that hold a film or only sound. */
const READERS: Record<string, (file: FileHandle) => Promise<Track[]>> = {
  mp4: movieTracks,
  quicktime: movieTracks,
  '3gpp': movieTracks,
  webm: matroskaTracks,
  'x-matroska': matroskaTracks,
  ogg: oggTracks,
};

/** A file's brand does not say whether it is a film. One whose tracks cannot be read keeps `type`. */
export async function factsByTracks(path: string, type: string): Promise<TrackFacts> {
  const untold = { type, codec: null, width: null, height: null };
  const [, container = ''] = type.split('/');
  const readTracks = READERS[container];
  if (!readTracks) return untold;
  const file = await open(path);
  try {
    const tracks = await readTracks(file);
    const film = tracks.find(({ kind }) => kind === 'video');
    if (!film)
      return tracks.length > 0 ? { ...untold, type: `audio/${container.replace('quicktime', 'mp4')}` } : untold;
    return {
      type: `video/${container}`,
      codec: film.codec ?? null,
      width: film.width || null,
      height: film.height || null,
    };
  } catch (error) {
    if (error instanceof RangeError) return untold;
    throw error;
  } finally {
    await file.close();
  }
}
