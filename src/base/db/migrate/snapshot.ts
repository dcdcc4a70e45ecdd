import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Config } from '../../config/config.js';
import { messageOf, UserError } from '../../errors.js';
import { copyDatabase, putInPlace, timestamp } from '../disk.js';
import { PRIVATE_FOLDER } from './permissions.js';

export const SNAPSHOTS_KEPT = 5;
const SNAPSHOT = /^snapshot-\d{8}T\d{9}Z-before-.+\.db$/;

/** Going back step by step must not push out the site as it was before the upgrade, or before the first step. */
function bothEnds(snapshots: string[]): string[] {
  const upgrade = snapshots.findLastIndex((file) => file.includes('-before-up-'));
  return snapshots.slice(Math.max(upgrade, 0), upgrade + 2);
}

/** Call it while holding the migration lock, before any change. Returns the file's name in the backups folder. */
export function saveSnapshot({ DATABASE_PATH, backupsDir }: Config, change: string): string {
  const ending = `-before-${change}.db`;
  const name = `snapshot-${timestamp()}${ending}`;
  const partial = join(backupsDir, '.snapshot.partial');
  const removePartial = (): void => {
    for (const path of [partial, `${partial}-journal`]) rmSync(path, { force: true });
  };
  try {
    mkdirSync(backupsDir, PRIVATE_FOLDER);
    const earlier = readdirSync(backupsDir).filter((file) => SNAPSHOT.test(file));
    removePartial();
    try {
      copyDatabase(DATABASE_PATH, partial);
      putInPlace(partial, join(backupsDir, name));
    } finally {
      removePartial();
    }
    // A change that fails is tried again by each worker and at each restart. That must not push out older snapshots.
    const superseded = earlier.sort().at(-1)?.endsWith(ending) ? earlier.splice(-1) : [];
    const kept = change.startsWith('down-') ? bothEnds(earlier) : [];
    const surplus = earlier.filter((file) => !kept.includes(file)).slice(0, 1 + kept.length - SNAPSHOTS_KEPT);
    for (const file of [...superseded, ...surplus]) rmSync(join(backupsDir, file));
    return name;
  } catch (cause) {
    throw new UserError(
      `Cannot save a snapshot in ${backupsDir}: ${messageOf(cause)}. The database was not changed. The folder needs room for a copy of it.`,
      { cause },
    );
  }
}
