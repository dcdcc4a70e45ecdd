import type { Context } from '../../../base/context.js';
import { Db } from '../../../base/db/db.js';
import { isDamage } from '../../../base/db/migrate/failure.js';
import { perWorker } from '../../../base/per-worker.js';
import { inodeIn, openCacheFile } from './file.js';

interface Open {
  cache: Db;
  inode: bigint | undefined;
}

const stateOf = perWorker((): { open?: Open } => ({}));

export function closeCache(context: Context): void {
  const state = stateOf(context);
  state.open?.cache.close();
  state.open = undefined;
}

function reopen(context: Context, damaged?: bigint): Open {
  // Opened while the former file still is, so that the two cannot have the same inode.
  const { connection, inode } = openCacheFile(context.config.readerDir, damaged);
  closeCache(context);
  const open = { cache: new Db(connection, context.stopwatch), inode };
  stateOf(context).open = open;
  return open;
}

/** The files may be deleted at any time, by the owner or by another worker. */
function current(context: Context): Open {
  const { open } = stateOf(context);
  const isUsable = open && (open.cache.connection.inTransaction || open.inode === inodeIn(context.config.readerDir));
  return isUsable ? open : reopen(context);
}

function afterFailure(context: Context, failed: Open, error: unknown): Db {
  if (!isDamage(error) || failed.cache.connection.inTransaction) throw error;
  if (stateOf(context).open !== failed) return current(context).cache;
  context.log.warn({ err: error }, "The reader's posts were damaged, and will be fetched again");
  return reopen(context, failed.inode).cache;
}

/** Reads from one snapshot of the cache. If that turns out to be damaged, `work` runs again on an empty one. */
export function useCache<T>(context: Context, work: (cache: Db) => T): T {
  const readFrom = (cache: Db): T => cache.read(() => work(cache));
  const open = current(context);
  try {
    return readFrom(open.cache);
  } catch (error) {
    return readFrom(afterFailure(context, open, error));
  }
}

/** The same for a change, as `Db.write` makes it. */
export async function writeCache<T>(context: Context, work: (cache: Db) => T): Promise<T> {
  const writeTo = (cache: Db): Promise<T> => cache.write(() => work(cache));
  const open = current(context);
  return writeTo(open.cache).catch((error) => writeTo(afterFailure(context, open, error)));
}
