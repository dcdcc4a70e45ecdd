/** All that is stored and served, by extension. None of it can hold a script that a browser would run. */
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
};

/** The type of a stored file or of one of its variants. Undefined for a name that cannot be ours. */
export function typeOfName(name: string): string | undefined {
  const extension = /^[a-z\d]{16,64}(?:-\d{1,5}w)?\.([a-z\d]{3,4})$/.exec(name)?.[1];
  return extension && MEDIA_TYPES[extension];
}

/** The part of a file's name that its smaller copies share. */
export function stemOf(name: string): string {
  return name.replace(/\..*/, '');
}
