import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Context } from '../../base/context.js';
import { InvalidInput } from '../../base/errors.js';
import { stemOf } from './formats.js';
import { discardMedia, prepareMedia, type Spooled, spooledPath, spoolMedia } from './incoming.js';
import { putInLibrary } from './library.js';
import { MAX_SCREEN_BYTES } from './limits.js';
import { scaleFile } from './scaled-copy.js';
import { findMedia, findVideoByStem, type MediaFile, type Poster, setPoster } from './store.js';

/** Browsers load a poster with its page, so it is no wider than a sharp screen shows the column. */
const BOUNDS = { maxBytes: MAX_SCREEN_BYTES, maxSide: 1280, format: 'jpeg' } as const;

/** `poster` is in `folder`. It takes the place of the former one, or is dropped if the video has gone meanwhile. */
async function keepPoster(context: Context, video: MediaFile, poster: Poster, folder: string): Promise<void> {
  const { config, db } = context;
  await putInLibrary(context, folder, [poster.name]);
  let unused: Poster | null = poster;
  try {
    unused = await db.write(() => {
      const current = findMedia(db, video.name);
      setPoster(db, video.name, poster);
      return current ? current.poster : poster;
    });
  } finally {
    if (unused) rmSync(join(config.mediaDir, unused.name), { force: true });
  }
}

/** Makes a video's poster from an uploaded picture. Each gets a new name, as browsers keep a file for good. */
export async function savePoster(context: Context, video: MediaFile, picture: Spooled): Promise<void> {
  const { bytes, width, height } = await scaleFile(context, spooledPath(picture), BOUNDS);
  const name = `${stemOf(video.name)}-poster-${randomBytes(4).toString('hex')}.jpg`;
  await writeFile(join(picture.folder, name), bytes);
  await keepPoster(context, video, { name, size: bytes.length, width, height }, picture.folder);
}

/** Brings back a poster of an export under the name it had, unless its video has one. It is cleaned like any photo. */
export async function restorePoster(
  context: Context,
  name: string,
  read: () => AsyncIterable<Uint8Array> | Promise<AsyncIterable<Uint8Array>>,
): Promise<void> {
  const video = findVideoByStem(context.db, /^(\w+)-poster-[\da-f]{8}\.jpg$/.exec(name)?.[1] ?? '');
  if (!video) throw new InvalidInput('file', `"${name}" is not the poster of a video that is here.`);
  if (video.poster) return;
  const picture = await prepareMedia(await spoolMedia(context, await read()), stemOf(name));
  try {
    const { size, width, height, folder } = picture;
    if (picture.name !== name || !width || !height) throw new InvalidInput('file', `"${name}" is not a JPEG.`);
    await keepPoster(context, video, { name, size, width, height }, folder);
  } finally {
    await discardMedia(picture);
  }
}
