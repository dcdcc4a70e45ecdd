import { readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Context } from '../../base/context.js';
import type { Db } from '../../base/db/db.js';
import { repeat, type Stop } from '../../base/jobs/repeat.js';
import { DAY_MS, MINUTE_MS } from '../../base/quantities.js';
import { listSources } from '../following/store.js';
import { useCache, writeCache } from './cache/cache.js';

const INTERVAL_MS = 2 * MINUTE_MS;
/** The work of one write, for which this worker's readers wait. */
const [BATCH, MERGED_PAGES] = [100, 100];
/** When room runs out, pictures go first, down to this share: they can be fetched again, and most posts cannot. */
const PICTURES_SHARE = 0.2;
/** What is left above this share of the limit is for what arrives until the next upkeep. */
const FILLED = 0.95;

const SOURCE_TABLES = ['entries', 'feeds', 'filled_in'];

interface Picture {
  path: string;
  size: number;
  changedAt: number;
}

/** The oldest first. Files come and go meanwhile. */
async function listPictures(folder: string): Promise<Picture[]> {
  const pictures: Picture[] = [];
  for (const name of await readdir(folder, { recursive: true }).catch(() => [])) {
    const path = join(folder, name);
    const file = await stat(path).catch(() => undefined);
    if (file?.isFile()) pictures.push({ path, size: file.blocks * 512, changedAt: file.mtimeMs });
  }
  return pictures.sort((one, other) => one.changedAt - other.changedAt);
}

/** Gives the size of those that stay. */
async function prunePictures(folder: string, oldest: number, room: number): Promise<number> {
  const pictures = await listPictures(folder);
  let total = pictures.reduce((sum, { size }) => sum + size, 0);
  for (const { path, size, changedAt } of pictures) {
    if (changedAt >= oldest && total <= room) break;
    await rm(path, { force: true });
    total -= size;
  }
  return total;
}

function sizeOf(cache: Db): number {
  const sql = 'SELECT page_count * page_size AS size FROM pragma_page_count, pragma_page_size';
  return cache.get<{ size: number }>(sql)?.size ?? 0;
}

/** The search index only marks what is removed, and shrinks as it is merged. False once there is nothing to merge. */
function mergeIndex(cache: Db): boolean {
  const changes = (): number => cache.get<{ total: number }>('SELECT total_changes() AS total')?.total ?? 0;
  const before = changes();
  cache.run(`INSERT INTO post_search (post_search, rank) VALUES ('merge', ${MERGED_PAGES})`);
  const hasMerged = changes() - before > 1;
  cache.connection.exec('PRAGMA incremental_vacuum');
  return hasMerged;
}

/** Removes the entries that `clauses` choose, for as long as `isNeeded`, and gives their room back to the disk. */
async function removeEntries(context: Context, clauses: string, value: number, isNeeded = () => true): Promise<void> {
  const sql = `DELETE FROM entries WHERE id IN (SELECT id FROM entries ${clauses} LIMIT ${BATCH})`;
  while (isNeeded() && (await writeCache(context, (cache) => cache.run(sql, value).changes > 0))) {
    while (await writeCache(context, mergeIndex));
  }
}

function formerSources(context: Context): number[] {
  // Read first, so that a source which is followed in between is not taken for one.
  const sql = SOURCE_TABLES.map((table) => `SELECT DISTINCT source_id AS id FROM ${table}`).join(' UNION ');
  const cached = useCache(context, (cache) => cache.all<{ id: number }>(sql));
  const followed = new Set(listSources(context.db).map(({ id }) => id));
  return cached.map(({ id }) => id).filter((id) => !followed.has(id));
}

/** Holds `READER_KEEP_DAYS`, which count from a post's arrival, and `READER_MAX_MB`. */
export async function keepWithinLimits(context: Context): Promise<void> {
  const { READER_KEEP_DAYS, READER_MAX_MB, readerDir } = context.config;
  const oldest = Date.now() - READER_KEEP_DAYS * DAY_MS;
  for (const id of formerSources(context)) {
    await removeEntries(context, 'WHERE source_id = ?', id);
    await writeCache(context, (cache) =>
      SOURCE_TABLES.map((table) => cache.run(`DELETE FROM ${table} WHERE source_id = ?`, id)),
    );
  }
  await removeEntries(context, 'WHERE stored_at < ?', oldest);

  const room = READER_MAX_MB * 2 ** 20 * FILLED;
  const forPictures = Math.max(room - useCache(context, sizeOf), room * PICTURES_SHARE);
  const pictures = await prunePictures(join(readerDir, 'pictures'), oldest, forPictures);
  await removeEntries(context, 'WHERE id > ? ORDER BY id', 0, () => useCache(context, sizeOf) + pictures > room);
}

export function startReaderUpkeep(context: Context): Stop {
  return repeat(context.log, 'reader upkeep', INTERVAL_MS, () => keepWithinLimits(context));
}
