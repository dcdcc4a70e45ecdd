import { readdirSync } from 'node:fs';
import { constants, setPriority } from 'node:os';

/** For a process of background work. On Linux each thread has a priority of its own, which later ones inherit. */
export function giveWayToReaders(): void {
  try {
    const threads = process.platform === 'linux' ? readdirSync('/proc/self/task').map(Number) : [0];
    for (const id of threads) setPriority(id, constants.priority.PRIORITY_BELOW_NORMAL);
  } catch {
    // It is lower already, or may not be changed here.
  }
}
