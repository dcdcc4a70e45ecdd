import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Config } from '../../../base/config/config.js';
import { tryFileLock, type Unlock } from '../../../base/db/file-lock.js';

export const LOCK_POLL_MS = 25;

/** `photos` is held while a photo process lives, and `photos-next` by whoever waits at the front for it. */
type LockName =
  'photos' | 'photos-next' | 'screen-copies' | 'light-copies' | 'reader' | 'reader-scaling' | 'reader-pictures';

export function tryLock({ DATA_DIR }: Config, name: LockName, waitMs = 0): Unlock | undefined {
  const folder = join(DATA_DIR, '.locks');
  mkdirSync(folder, { recursive: true });
  return tryFileLock(join(folder, name), waitMs);
}

export async function lock(config: Config, name: LockName): Promise<Unlock> {
  for (;;) {
    const unlock = tryLock(config, name);
    if (unlock) return unlock;
    await sleep(LOCK_POLL_MS);
  }
}

/** Waits until no other worker or command has a photo process. One that has just let go cannot push in again. */
export async function lockPhotos(config: Config): Promise<Unlock> {
  const leaveLine = await lock(config, 'photos-next');
  return lock(config, 'photos').finally(leaveLine);
}

export function isAnotherWaiting(config: Config): boolean {
  const unlock = tryLock(config, 'photos-next');
  unlock?.();
  return !unlock;
}
