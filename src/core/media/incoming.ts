import { randomBytes } from 'node:crypto';
import { mkdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Context } from '../../base/context.js';
import { InvalidInput } from '../../base/errors.js';
import { limited } from '../../base/http/body.js';
import { freeingChunks } from './chunk-garbage.js';
import { MEDIA_TYPES } from './formats.js';
import { identify } from './identify.js';
import { fileTooLarge, MAX_FILE_BYTES } from './limits.js';
import { runPhotoTask } from './processing/queue.js';
import { makeScreenCopy } from './screen-copy-making.js';
import type { NewFile } from './store.js';
import { BOXED_VIDEO_TYPES, stripVideo } from './strip/video.js';
import { incomingFolder } from './sweep.js';

/** Bytes on disk that nobody has looked at. Each upload has a folder of its own, which is never served. */
export interface Spooled {
  folder: string;
  /** The site that took it. */
  context: Context;
}

/** A checked and cleaned upload that is not yet public. Pass it to `keepMedia` or `discardMedia`. */
export interface Incoming extends Pick<Spooled, 'folder'>, NewFile {}

export const spooledPath = ({ folder }: Spooled): string => join(folder, 'upload');

const randomStem = (): string => randomBytes(16).toString('hex');

export async function discardMedia({ folder }: Pick<Spooled, 'folder'>): Promise<void> {
  await rm(folder, { recursive: true, force: true });
}

/** The first half of `receiveMedia`, for a caller that has more to read before it may spend time on the file. */
export async function spoolMedia(context: Context, stream: AsyncIterable<Uint8Array>): Promise<Spooled> {
  const folder = join(incomingFolder(context.config), randomStem());
  const path = spooledPath({ folder, context });
  // Reading starts first, so that a stream which fails at once has a listener.
  const chunks = limited(stream, MAX_FILE_BYTES, fileTooLarge);
  const first = await chunks.next();
  if (first.done) throw new InvalidInput('file', 'The file is empty.');
  try {
    await mkdir(folder, { recursive: true });
    await writeFile(path, first.value);
    await writeFile(path, freeingChunks(chunks), { flag: 'a' });
    return { folder, context };
  } catch (error) {
    await Promise.all([chunks.return(undefined), discardMedia({ folder })]);
    throw error;
  }
}

async function preparePhoto(spooled: Spooled, stem: string, extension: string): Promise<Incoming> {
  const { context, folder } = spooled;
  const cleaned = await runPhotoTask(context, 'clean', { path: spooledPath(spooled), extension, stem });
  const photo = { ...cleaned, type: MEDIA_TYPES[extension] ?? 'image/jpeg' };
  return { ...photo, folder, screen: await makeScreenCopy(context, photo, folder, folder) };
}

/** The second half. A file that is refused is removed. */
export async function prepareMedia(spooled: Spooled, stem: string = randomStem()): Promise<Incoming> {
  const { folder } = spooled;
  try {
    const raw = spooledPath(spooled);
    const { extension, ...facts } = await identify(raw);
    if (facts.type.startsWith('image/')) return await preparePhoto(spooled, stem, extension);
    if (BOXED_VIDEO_TYPES.includes(facts.type)) await stripVideo(raw);
    const name = `${stem}.${extension}`;
    const { size } = await stat(raw);
    await rename(raw, join(folder, name));
    return { ...facts, folder, name, size, variants: [], screen: null };
  } catch (error) {
    await discardMedia(spooled);
    throw error;
  }
}

/** Streams a file to disk, judges its type by its bytes, and cleans it if it is a photo or a video. */
export async function receiveMedia(context: Context, stream: AsyncIterable<Uint8Array>): Promise<Incoming> {
  return prepareMedia(await spoolMedia(context, stream));
}
