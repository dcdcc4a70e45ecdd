import { join } from 'node:path';
import type { Context } from '../../base/context.js';
import type { Db } from '../../base/db/db.js';
import { runPhotoTask } from './processing/queue.js';
import { endReview, type MediaFile, type Review } from './store.js';
import { factsByTracks } from './tracks/tracks.js';

async function correctionsOf(context: Context, { name, type, codec, width, height }: MediaFile): Promise<Review> {
  const known = { type, codec, width, height, moves: false };
  const path = join(context.config.mediaDir, name);
  try {
    if (type.startsWith('image/')) return { ...known, moves: await runPhotoTask(context, 'isAnimated', { path }) };
    return { ...known, ...(await factsByTracks(path, type)) };
  } catch (error) {
    context.log.warn({ err: error, file: name }, 'A stored file could not be read, and stays as it was');
    return known;
  }
}

/**
 * Judges a file that an earlier release stored as an upload is judged now. It keeps its name and its bytes, and an
 * animation waits for a new copy for screens. `onNewFacts` is called in the transaction that changes what notes show.
 */
export async function reviewMedia(context: Context, file: MediaFile, onNewFacts: (db: Db) => void): Promise<void> {
  const { db } = context;
  const corrections = await correctionsOf(context, file);
  await db.write(() => {
    endReview(db, file.id, corrections);
    if (corrections.type !== file.type || corrections.codec !== file.codec) onNewFacts(db);
  });
}
