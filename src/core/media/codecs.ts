import type { MediaFile } from './store.js';

const RARE_CODECS: [RegExp, string][] = [
  [/^(hvc1|hev1|dvh[1e]|V_MPEGH\/ISO\/HEVC)$/, 'HEVC'],
  [/^(ap[c4].|V_PRORES)$/, 'ProRes'],
  [/^(mp4v|V_MPEG4\/ISO\/A?SP)$/, 'MPEG-4 Part 2'],
  [/^[sh]263$/, 'H.263'],
  [/^(jpeg|mjp[ab]|V_MJPEG)$/, 'Motion JPEG'],
  [/^(theora|V_THEORA)$/, 'Theora'],
];

/** The name of a video's codec, if many browsers lack it. They play its sound alone, or nothing. */
export function rareCodecOf(file: Pick<MediaFile, 'codec'> | undefined): string | undefined {
  return RARE_CODECS.find(([ids]) => ids.test(file?.codec ?? ''))?.[1];
}
