import { open } from 'node:fs/promises';
import { HttpError } from '../../base/http/errors.js';
import { MEDIA_TYPES } from './formats.js';
import { readBytes } from './strip/boxes.js';
import { tagAt } from './strip/spans.js';
import { factsByTracks, type TrackFacts } from './tracks/tracks.js';

const ACCEPTED =
  'Send a JPEG, PNG, GIF, WebP, AVIF or HEIC photo, an MP4, MOV or WebM video, MP3, M4A, Ogg, FLAC or WAV audio, or a PDF.';
/** HEIC is taken, but stored as JPEG. */
const TYPES: Readonly<Record<string, string>> = { ...MEDIA_TYPES, heic: 'image/heic' };
/** For a file whose tracks belie its brand. Podcast apps go by the name. */
const EXTENSIONS: Record<string, string> = { 'audio/mp4': 'm4a', 'video/mp4': 'mp4', 'video/ogg': 'ogv' };

const HEAD_BYTES = 256;
const MAX_PADDING_BYTES = 1024 * 1024;

async function readAt(path: string, position: number, length: number): Promise<Buffer> {
  const file = await open(path);
  return readBytes(file, position, length).finally(() => file.close());
}

/** The detector reads only the first brand of an ISO media file, which is often one that AVIF and HEIC share. */
function photoByBrands(head: Buffer): string | undefined {
  if (tagAt(head, 4) !== 'ftyp') return undefined;
  const brands = head.toString('latin1', 8, head.readUInt32BE(0)).match(/.{4}/gs) ?? [];
  if (brands.some((brand) => /^avi[fs]$/.test(brand))) return 'avif';
  return brands.some((brand) => /^(hei[cxms]|mif1)$/.test(brand)) ? 'heic' : undefined;
}

function isMp3Frame(header: number): boolean {
  const [version, layer, bitrate, rate] = [
    (header >> 19) & 3,
    (header >> 17) & 3,
    (header >> 12) & 15,
    (header >> 10) & 3,
  ];
  return header >>> 21 === 0x7ff && version !== 1 && layer === 1 && bitrate !== 15 && rate !== 3;
}

/** Taggers leave room after an ID3 tag. Players look past it for the first frame, and the detector does not. */
async function isPaddedMp3(path: string, head: Buffer): Promise<boolean> {
  if (tagAt(head, 0, 3) !== 'ID3') return false;
  const tagLength = head.subarray(6, 10).reduce((length, byte) => length * 128 + (byte & 127), 0);
  const rest = await readAt(path, 10 + tagLength, MAX_PADDING_BYTES);
  for (let at = rest.indexOf(0xff); at >= 0 && at + 4 <= rest.length; at = rest.indexOf(0xff, at + 1)) {
    if (isMp3Frame(rest.readUInt32BE(at))) return true;
  }
  return false;
}

/** Judges a file by its bytes, never by what the client calls it. */
export async function identify(path: string): Promise<TrackFacts & { extension: string }> {
  const { fileTypeFromFile } = await import('file-type');
  const head = await readAt(path, 0, HEAD_BYTES);
  // A damaged header can make the detector read past the end.
  const found = await fileTypeFromFile(path).catch(() => undefined);
  let extension = photoByBrands(head) ?? (found?.ext === 'apng' ? 'png' : (found?.ext ?? ''));
  if (!TYPES[extension] && (await isPaddedMp3(path, head))) extension = 'mp3';
  // Some programs write a line break or a byte-order mark first, and readers allow it.
  if (/^\s*%PDF-/.test(head.toString())) extension = 'pdf';
  const branded = TYPES[extension];
  if (branded) {
    const facts = await factsByTracks(path, branded);
    return { ...facts, extension: (facts.type !== branded && EXTENSIONS[facts.type]) || extension };
  }
  const subject =
    found && extension !== 'xml' ? `A file of type ${found.mime}` : 'Text, HTML, SVG or an unknown format';
  throw new HttpError(415, `${subject} cannot be uploaded. ${ACCEPTED}`);
}
