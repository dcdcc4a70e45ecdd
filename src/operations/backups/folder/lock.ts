import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { tryFileLock, type Unlock } from '../../../base/db/file-lock.js';
import { connect } from '../../../base/db/open.js';
import { isBusy } from '../../../base/db/writer.js';

/** The pauses vary, so that two who have tried at the same instant, and kept each other out, do not do so again. */
export async function waitForLock(path: string, waitMs: number): Promise<Unlock | undefined> {
  const end = performance.now() + waitMs;
  for (;;) {
    const unlock = tryFileLock(path);
    if (unlock || performance.now() >= end) return unlock;
    await sleep(10 + Math.random() * 90);
  }
}

/** It only reads, so that two who ask at once do not take each other for the holder. */
export function isLocked(path: string): boolean {
  if (!existsSync(path)) return false;
  try {
    // Connecting reads the file.
    connect(path, { readonly: true, timeout: 0 }).close();
    return false;
  } catch (error) {
    if (isBusy(error)) return true;
    throw error;
  }
}
