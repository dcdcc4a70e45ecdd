import { createReadStream } from 'node:fs';
import { mkdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Context } from '../../base/context.js';
import { discardMedia, type Spooled, spooledPath, spoolMedia } from './incoming.js';
import { heldFolder } from './sweep.js';

/** Sets uploads aside, unread and never served, until the owner has said that they are wanted. */
export async function holdFiles({ config }: Context, token: string, uploads: Spooled[]): Promise<void> {
  const folder = join(heldFolder(config), token);
  await mkdir(folder, { recursive: true });
  for (const [index, upload] of uploads.entries()) {
    await rename(spooledPath(upload), join(folder, String(index)));
    await discardMedia(upload);
  }
}

/** A copy, so that the file is still held if keeping it fails. */
export function spoolHeldFile(context: Context, token: string, index: number): Promise<Spooled> {
  return spoolMedia(context, createReadStream(join(heldFolder(context.config), token, String(index))));
}

export function removeHeldFiles({ config }: Context, token: string): Promise<void> {
  return rm(join(heldFolder(config), token), { recursive: true, force: true });
}
