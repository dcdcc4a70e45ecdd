import { HttpError } from '../../base/http/errors.js';
import { MEDIA_TYPES } from './formats.js';

const ACCEPTED =
  'Send a JPEG, PNG, GIF, WebP or AVIF photo, an MP4, MOV or WebM video, or MP3, M4A, Ogg, FLAC or WAV audio.';
const HEIC =
  'HEIC photos are not accepted, because their location data cannot be removed here. Export the photo as JPEG, ' +
  'or on an iPhone choose Settings > Camera > Formats > Most Compatible.';

/** Judges a file by its bytes, never by what the client calls it. */
export async function identify(path: string): Promise<{ extension: string; type: string }> {
  const { fileTypeFromFile } = await import('file-type');
  // A damaged header can make the detector read past the end.
  const found = await fileTypeFromFile(path).catch(() => undefined);
  const extension = found?.ext === 'apng' ? 'png' : (found?.ext ?? '');
  const type = MEDIA_TYPES[extension];
  if (type) return { extension, type };
  if (extension === 'heic') throw new HttpError(415, HEIC);
  const subject =
    found && extension !== 'xml' ? `A file of type ${found.mime}` : 'Text, HTML, SVG or an unknown format';
  throw new HttpError(415, `${subject} cannot be uploaded. ${ACCEPTED}`);
}
