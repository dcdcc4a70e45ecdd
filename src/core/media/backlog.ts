import { existsSync, rmSync } from 'node:fs';
import { mkdir, mkdtemp, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Context } from '../../base/context.js';
import type { Db } from '../../base/db/db.js';
import { advanceGeneration } from '../../base/db/generation.js';
import { discardMedia } from './incoming.js';
import { putInLibrary } from './library.js';
import { tryLock } from './processing/locks.js';
import { reviewMedia } from './review.js';
import { makeScreenCopy } from './screen-copy-making.js';
import { type MediaFile, nextToReview, nextWithoutScreenCopy, setScreenCopy } from './store.js';
import { incomingFolder } from './sweep.js';

async function addScreenCopy(context: Context, file: MediaFile): Promise<void> {
  const { config, db } = context;
  await mkdir(incomingFolder(config), { recursive: true });
  const folder = await mkdtemp(join(incomingFolder(config), 'screen-'));
  try {
    const photo = { ...file, width: file.width ?? 0, height: file.height ?? 0 };
    const isLost = !existsSync(join(config.mediaDir, file.name));
    const screen = isLost ? null : await makeScreenCopy(context, photo, config.mediaDir, folder);
    const made = await readdir(folder);
    if (made.length > 0) await putInLibrary(context, folder, made);
    await db.write(() => {
      const isStillHere = setScreenCopy(db, file.name, screen);
      if (!isStillHere) for (const name of made) rmSync(join(config.mediaDir, name), { force: true });
      else if (screen?.name !== file.name) advanceGeneration(db);
    });
  } finally {
    await discardMedia({ folder });
  }
}

/** Reviews older files and gives photos their copies for screens, newest first, unless another worker is doing so. */
export async function workOffBacklog(
  context: Context,
  onNewFacts: (db: Db) => void,
  signal: AbortSignal,
): Promise<void> {
  const { config, db } = context;
  // Workers start together, and without a moment's wait none of them might get it.
  const unlock = tryLock(config, 'screen-copies', 10);
  if (!unlock) return;
  try {
    for (let file = nextToReview(db); file && !signal.aborted; file = nextToReview(db))
      await reviewMedia(context, file, onNewFacts);
    for (let file = nextWithoutScreenCopy(db); file && !signal.aborted; file = nextWithoutScreenCopy(db))
      await addScreenCopy(context, file);
  } finally {
    unlock();
  }
}
