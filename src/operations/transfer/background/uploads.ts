import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Config } from '../../../base/config/config.js';
import { STALE_UPLOAD_MS } from '../../../core/media/sweep.js';
import type { Upload } from './store.js';

function uploadsFolder({ DATA_DIR }: Config): string {
  return join(DATA_DIR, 'imports');
}

export function uploadPath(config: Config, { folder, name }: Upload): string {
  return join(uploadsFolder(config), folder, name);
}

export function hasUpload(config: Config, upload: Upload): boolean {
  return existsSync(uploadPath(config, upload));
}

export async function removeUpload(config: Config, { folder }: Pick<Upload, 'folder'>): Promise<void> {
  await rm(join(uploadsFolder(config), folder), { recursive: true, force: true });
}

/** The name is kept as far as is safe, because a Markdown file's name holds its date and slug. */
function safeName(given: string): string {
  const characters = [...given.replace(/.*[/\\]/s, '').replace(/[^\p{L}\p{M}\p{N} ._()-]/gu, '_')];
  while (Buffer.byteLength(characters.join('')) > 200) characters.splice(0, Math.max(characters.length - 200, 1));
  return characters.join('').replace(/^[. ]+|[. ]+$/g, '') || 'upload';
}

/** Streams an archive to disk. Nothing is left of one that breaks off. */
export async function receiveUpload(config: Config, given: string, bytes: AsyncIterable<Buffer>): Promise<Upload> {
  const upload = { folder: randomUUID(), name: safeName(given) };
  try {
    // It holds direct messages and private posts.
    await mkdir(join(uploadsFolder(config), upload.folder), { recursive: true, mode: 0o700 });
    await writeFile(uploadPath(config, upload), bytes);
    return upload;
  } catch (error) {
    await removeUpload(config, upload);
    throw error;
  }
}

/** Removes what a crash during an upload left behind. */
export async function sweepUploads(config: Config, kept?: Upload): Promise<void> {
  for (const folder of await readdir(uploadsFolder(config)).catch(() => [])) {
    const stats = await stat(join(uploadsFolder(config), folder)).catch(() => undefined);
    const isStale = stats !== undefined && Date.now() - stats.mtimeMs > STALE_UPLOAD_MS;
    if (isStale && folder !== kept?.folder) await removeUpload(config, { folder });
  }
}
