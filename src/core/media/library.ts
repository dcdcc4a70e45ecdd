import { rmSync } from 'node:fs';
import { open, rename } from 'node:fs/promises';
import { join } from 'node:path';
import type { Context } from '../../base/context.js';
import { InvalidInput } from '../../base/errors.js';
import { isSameFormat, stemOf, typeOfName } from './formats.js';
import { discardMedia, type Incoming, prepareMedia, spoolMedia } from './incoming.js';
import { removeLightCopies } from './light/folder.js';
import { findMedia, insertMedia, type MediaFile, removeMedia } from './store.js';

type Files = Pick<MediaFile, 'name' | 'variants' | 'screen'> & Partial<Pick<MediaFile, 'poster'>>;

function fileNames(file: Files): Set<string> {
  return new Set([file, ...file.variants, file.screen ?? file, file.poster ?? file].map(({ name }) => name));
}

function removeFiles({ config }: Context, files: Files): void {
  // A copy for screens that was replaced has stayed, since feeds and other servers hold its address.
  const former = ['jpg', 'png'].map((extension) => `${stemOf(files.name)}-screen.${extension}`);
  for (const name of [...fileNames(files), ...former]) rmSync(join(config.mediaDir, name), { force: true });
  removeLightCopies(config, stemOf(files.name));
}

async function flush(path: string, flags: 'r' | 'r+'): Promise<void> {
  const handle = await open(path, flags);
  await handle.sync().finally(() => handle.close());
}

/** Moves files from an upload's folder into the media folder, so that they survive power loss. */
export async function putInLibrary({ config }: Context, folder: string, names: Iterable<string>): Promise<void> {
  for (const name of names) {
    await flush(join(folder, name), 'r+');
    await rename(join(folder, name), join(config.mediaDir, name));
  }
  // Windows cannot flush a folder. The data folder holds the entry of a media folder that was only just made.
  if (process.platform !== 'win32') await Promise.all([flush(config.mediaDir, 'r'), flush(config.DATA_DIR, 'r')]);
}

/** Makes an upload public. The files are on disk for good before the row is, so a row never lacks its file. */
export async function keepMedia(context: Context, incoming: Incoming, createdAt = Date.now()): Promise<MediaFile> {
  const { db } = context;
  const { folder, ...file } = incoming;
  try {
    await putInLibrary(context, folder, fileNames(file));
    return await db.write(() => findMedia(db, file.name) ?? insertMedia(db, { ...file, createdAt }));
  } catch (error) {
    if (!findMedia(db, file.name)) removeFiles(context, file);
    throw error;
  } finally {
    await discardMedia(incoming);
  }
}

/**
 * Brings back a file of an export under the name it had. It is checked and cleaned like any upload, which leaves
 * the bytes of a clean file as they are. If the name is already here, `read` is not called.
 */
export async function restoreMedia(
  context: Context,
  name: string,
  read: () => AsyncIterable<Uint8Array> | Promise<AsyncIterable<Uint8Array>>,
  createdAt?: number,
): Promise<MediaFile> {
  if (!typeOfName(name) || name.includes('-'))
    throw new InvalidInput('file', `"${name}" is not the name of an upload.`);
  const present = findMedia(context.db, name);
  if (present) return present;
  const incoming = await prepareMedia(await spoolMedia(context, await read()), stemOf(name));
  if (isSameFormat(incoming.name, name)) {
    // An earlier release named a file by its brand, not its tracks.
    await rename(join(incoming.folder, incoming.name), join(incoming.folder, name));
    return keepMedia(context, { ...incoming, name }, createdAt);
  }
  await discardMedia(incoming);
  throw new InvalidInput('file', `"${name}" holds ${incoming.type}, which does not fit its name.`);
}

/** Removes a file with its variants or poster for good. Resolves to whether there was one. */
export function deleteMedia(context: Context, name: string): Promise<boolean> {
  const { db } = context;
  return db.write(() => {
    const file = findMedia(db, name);
    if (!file) return false;
    removeMedia(db, file.id);
    // Before the commit: after a crash, a row with no file can be deleted again, but a file with no row stays public.
    removeFiles(context, file);
    return true;
  });
}
