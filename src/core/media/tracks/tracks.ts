import { type FileHandle, open } from 'node:fs/promises';
import type { TrackKind } from '../formats.js';
import { readBytes } from '../strip/boxes.js';
import { matroskaTracks } from './matroska.js';
import { movieTracks } from './movie.js';

/** Each stream opens with a short page that names its codec, and those pages come first. */
async function oggTracks(file: FileHandle): Promise<TrackKind[]> {
  return (await readBytes(file, 0, 1024)).includes('\x80theora', 'latin1') ? ['video'] : [];
}

/** By subtype: the formats that hold a film or only sound. */
const READERS: Record<string, (file: FileHandle) => Promise<TrackKind[]>> = {
  mp4: movieTracks,
  quicktime: movieTracks,
  '3gpp': movieTracks,
  webm: matroskaTracks,
  'x-matroska': matroskaTracks,
  ogg: oggTracks,
};

/** A file's brand does not say whether it is a film. One whose tracks cannot be read keeps `type`. */
export async function typeByTracks(path: string, type: string): Promise<string> {
  const [, container = ''] = type.split('/');
  const readTracks = READERS[container];
  if (!readTracks) return type;
  const file = await open(path);
  try {
    const kinds = await readTracks(file);
    if (kinds.includes('video')) return `video/${container}`;
    return kinds.includes('audio') ? `audio/${container.replace('quicktime', 'mp4')}` : type;
  } catch (error) {
    if (error instanceof RangeError) return type;
    throw error;
  } finally {
    await file.close();
  }
}
