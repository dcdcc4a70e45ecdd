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

/** The type of a stored file or of one of its copies. Undefined for a name that cannot be ours. */
export function typeOfName(name: string): string | undefined {
  const extension = /^[a-z\d]{16,64}(?:-\d{1,5}w|-screen)?\.([a-z\d]{3,4})$/.exec(name)?.[1];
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
