import { existsSync, renameSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Context } from '../../../base/context.js';
import { advanceGeneration } from '../../../base/db/generation.js';
import { asRefusal } from '../../../base/errors.js';
import { MINUTE_MS } from '../../../base/quantities.js';
import { stemOf } from '../formats.js';
import { tryLock } from '../processing/locks.js';
import { runPhotoTask } from '../processing/queue.js';
import { findMedia, type MediaFile, photoNames } from '../store.js';
import { lightFolder, lightName, namesIn, removeLightCopies } from './folder.js';

/** A tile, and a phone's column at two and three device pixels to one. The last two also serve a desk's. */
const WIDTHS = [360, 720, 1080, 1440];
/** A copy that is hardly narrower than the photo gives way to one of the photo's own width. */
const NEAR = 1.15;
/** The encoder holds about 40 bytes for each. */
const MAX_PIXELS = 4e6;
/** Each time that pages learn of new copies, the whole cache is emptied. */
const ANNOUNCE_MS = MINUTE_MS;

type Copies = Map<number, Buffer>;

/** The widest first. A photo that is too long for its widest copy gets none, or large screens would get a blurred one. */
function widthsFor({ width, height }: MediaFile): number[] {
  if (!width || !height || width < Math.min(...WIDTHS)) return [];
  const widths = [...new Set(WIDTHS.map((each) => (each * NEAR > width ? width : each)))].reverse();
  return (Math.max(...widths) ** 2 * height) / width > MAX_PIXELS ? [] : widths;
}

/** One task for each, so that an upload never waits long. */
async function encodeCopies(context: Context, file: MediaFile, shouldStop: () => boolean): Promise<Copies> {
  const pathOf = ({ name }: { name: string }): string => join(context.config.mediaDir, name);
  const copies: Copies = new Map();
  const widths = widthsFor(file);
  const isStill = async (): Promise<boolean> =>
    file.type === 'image/jpeg' || !(await runPhotoTask(context, 'isAnimated', { path: pathOf(file) }));
  if (widths.length === 0 || !(await isStill())) return copies;
  const path = pathOf(file.variants.findLast(({ width }) => width > Math.max(...widths)) ?? file);
  for (const width of widths) {
    if (shouldStop()) break;
    const bytes = await runPhotoTask(context, 'toAvif', { path, width });
    // A drawing or a plain screenshot can be lighter as it is.
    if (bytes.length >= file.size) return new Map();
    copies.set(width, bytes);
  }
  return copies;
}

/** Resolves to whether the photo got any. */
async function addLightCopies(context: Context, file: MediaFile, shouldStop: () => boolean): Promise<boolean> {
  const { config, db, log } = context;
  const copies = await encodeCopies(context, file, shouldStop).catch((error): Copies => {
    log.warn({ file: file.name, cause: asRefusal(error).cause }, 'No light copies could be made of a photo');
    return new Map();
  });
  if (shouldStop()) return false;
  const [stem, scratch] = [stemOf(file.name), lightFolder(config, 'unfinished')];
  await rm(scratch, { recursive: true, force: true });
  await mkdir(scratch, { recursive: true });
  for (const [width, bytes] of copies) await writeFile(join(scratch, lightName(stem, width)), bytes, { flush: true });
  // Under the write lock, as deleting is, so that no copy outlives its photo.
  await db.write(() => findMedia(db, file.name) && renameSync(scratch, lightFolder(config, stem)));
  return copies.size > 0;
}

/**
 * Gives each photo its light copies, the newest first, and removes those of photos that are gone, as after a restore.
 * It resolves to false if it was stopped, or if another worker is at it.
 */
export async function makeLightCopies(context: Context, isUnwanted: () => boolean): Promise<boolean> {
  const { config, db } = context;
  let isStopped = false;
  // For good, or a set that was broken off would be kept.
  function shouldStop(): boolean {
    isStopped ||= isUnwanted();
    return isStopped;
  }
  const unlock = tryLock(config, 'light-copies', 10);
  if (!unlock) return false;
  let [hasNews, announcedAt] = [false, Date.now()];
  async function announce(): Promise<void> {
    if (hasNews) await db.write(() => advanceGeneration(db));
    [hasNews, announcedAt] = [false, Date.now()];
  }
  try {
    const [done, names] = [new Set(namesIn(lightFolder(config))), photoNames(db)];
    const stems = new Set(names.map(stemOf));
    for (const stem of done) if (!stems.has(stem)) removeLightCopies(config, stem);
    for (const name of names.filter((each) => !done.has(stemOf(each)))) {
      if (shouldStop()) break;
      const file = existsSync(join(config.mediaDir, name)) && findMedia(db, name);
      if (file && (await addLightCopies(context, file, shouldStop))) hasNews = true;
      if (Date.now() - announcedAt > ANNOUNCE_MS) await announce();
    }
    return !shouldStop();
  } finally {
    await announce().finally(unlock);
  }
}
