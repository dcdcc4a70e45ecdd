import { join } from 'node:path';
import type { Context } from '../../base/context.js';
import type { Db } from '../../base/db/db.js';
import { runPhotoTask } from './processing/queue.js';
import { endReview, type MediaFile } from './store.js';
import { typeByTracks } from './tracks/tracks.js';

async function correctionsOf(context: Context, { name, type }: MediaFile): Promise<{ type: string; moves: boolean }> {
  const path = join(context.config.mediaDir, name);
  try {
    if (type.startsWith('image/')) return { type, moves: await runPhotoTask(context, 'isAnimated', { path }) };
    return { type: await typeByTracks(path, type), moves: false };
  } catch (error) {
    context.log.warn({ err: error, file: name }, 'A stored file could not be read, and stays as it was');
    return { type, moves: false };
  }
}

/**
 * Judges a file that an earlier release stored as an upload is judged now. It keeps its name and its bytes, and an
 * animation waits for a new copy for screens. `onNewType` is called in the transaction that corrects a type.
 */
export async function reviewMedia(context: Context, file: MediaFile, onNewType: (db: Db) => void): Promise<void> {
  const { db } = context;
  const corrections = await correctionsOf(context, file);
  await db.write(() => {
    endReview(db, file.id, corrections);
    if (corrections.type !== file.type) onNewType(db);
  });
}
