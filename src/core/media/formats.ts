/** All that is stored and served, by extension. Only a PDF can hold a script, and it is served as a download. */
export const MEDIA_TYPES: Readonly<Record<string, string>> = {
  jpg: 'image/jpeg',
  png: 'image/png',
  gif: 'image/gif',
  webp: 'image/webp',
  avif: 'image/avif',
  mp4: 'video/mp4',
  m4v: 'video/mp4',
  mov: 'video/quicktime',
  webm: 'video/webm',
  mkv: 'video/x-matroska',
  ogv: 'video/ogg',
  '3gp': 'video/3gpp',
  mp3: 'audio/mpeg',
  m4a: 'audio/mp4',
  m4b: 'audio/mp4',
  aac: 'audio/aac',
  ogg: 'audio/ogg',
  oga: 'audio/ogg',
  opus: 'audio/ogg',
  flac: 'audio/flac',
  wav: 'audio/wav',
  pdf: 'application/pdf',
};

/** Whether two names differ at most in calling one format a film or sound, as `.mp4` and `.m4a` do. */
export function isSameFormat(one: string, other: string): boolean {
  const formatOf = (name: string): string | undefined => typeOfName(name)?.split('/')[1]?.replace('quicktime', 'mp4');
  return formatOf(one) === formatOf(other);
}

/** The type that the name of a stored file or of one of its copies suggests. Undefined for a name that cannot be ours. */
export function typeOfName(name: string): string | undefined {
  const extension = /^[a-z\d]{16,64}(?:-\d{1,5}w|-screen|-poster-[\da-f]{8})?\.([a-z\d]{3,4})$/.exec(name)?.[1];
  return extension && MEDIA_TYPES[extension];
}

/** The part of a file's name that its smaller copies share. */
export function stemOf(name: string): string {
  return name.replace(/\..*/, '');
}

/** A document cannot be shown in a note, so the note's text links to it. */
export function isDocument({ type }: { type: string }): boolean {
  return type === MEDIA_TYPES.pdf;
}
