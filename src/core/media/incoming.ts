import { randomBytes } from 'node:crypto';
import { mkdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Context } from '../../base/context.js';
import { InvalidInput } from '../../base/errors.js';
import { limited } from '../../base/http/body.js';
import { identify } from './identify.js';
import { fileTooLarge, MAX_FILE_BYTES } from './limits.js';
import type { MediaFile } from './store.js';
import { BOXED_VIDEO_TYPES, stripVideo } from './strip/video.js';
import { incomingFolder } from './sweep.js';

/** Bytes on disk that nobody has looked at. Each upload has a folder of its own, which is never served. */
export interface Spooled {
  folder: string;
}

/** A checked and cleaned upload that is not yet public. Pass it to `keepMedia` or `discardMedia`. */
export interface Incoming extends Spooled, Omit<MediaFile, 'id' | 'createdAt'> {}

const RAW = 'upload';

/** A worker cleans one photo at a time, which bounds its memory however many arrive. */
let lastPhoto: Promise<unknown> = Promise.resolve();

const randomStem = (): string => randomBytes(16).toString('hex');

export async function discardMedia({ folder }: Spooled): Promise<void> {
  await rm(folder, { recursive: true, force: true });
}

/** The first half of `receiveMedia`, for a caller that has more to read before it may spend time on the file. */
export async function spoolMedia({ config }: Context, stream: AsyncIterable<Uint8Array>): Promise<Spooled> {
  const folder = join(incomingFolder(config), randomStem());
  // Reading starts first, so that a stream which fails at once has a listener.
  const chunks = limited(stream, MAX_FILE_BYTES, fileTooLarge);
  const first = await chunks.next();
  if (first.done) throw new InvalidInput('file', 'The file is empty.');
  try {
    await mkdir(folder, { recursive: true });
    await writeFile(join(folder, RAW), first.value);
    await writeFile(join(folder, RAW), chunks, { flag: 'a' });
    return { folder };
  } catch (error) {
    await Promise.all([chunks.return(undefined), discardMedia({ folder })]);
    throw error;
  }
}

async function preparePhoto(folder: string, stem: string, extension: string): Promise<Omit<Incoming, 'name' | 'type'>> {
  const { cleanPhoto } = await import('./photo.js');
  const { bytes, width, height, variants: copies } = await cleanPhoto(await readFile(join(folder, RAW)), extension);
  await writeFile(join(folder, RAW), bytes);
  const variants: MediaFile['variants'] = [];
  for (const copy of copies) {
    const name = `${stem}-${copy.width}w.${copy.extension}`;
    await writeFile(join(folder, name), copy.bytes);
    variants.push({ name, width: copy.width });
  }
  return { folder, size: bytes.length, width, height, variants };
}

/** The second half. A file that is refused is removed. */
export async function prepareMedia({ folder }: Spooled, stem: string = randomStem()): Promise<Incoming> {
  try {
    const raw = join(folder, RAW);
    const { extension, type } = await identify(raw);
    const name = `${stem}.${extension}`;
    let incoming: Incoming = {
      folder,
      name,
      type,
      size: (await stat(raw)).size,
      width: null,
      height: null,
      variants: [],
    };
    if (type.startsWith('image/')) {
      const photo = lastPhoto.then(() => preparePhoto(folder, stem, extension));
      lastPhoto = photo.catch(() => {});
      incoming = { name, type, ...(await photo) };
    }
    if (BOXED_VIDEO_TYPES.includes(type)) await stripVideo(raw);
    await rename(raw, join(folder, name));
    return incoming;
  } catch (error) {
    await discardMedia({ folder });
    throw error;
  }
}

/** Streams a file to disk, judges its type by its bytes, and cleans it if it is a photo or a video. */
export async function receiveMedia(context: Context, stream: AsyncIterable<Uint8Array>): Promise<Incoming> {
  return prepareMedia(await spoolMedia(context, stream));
}
