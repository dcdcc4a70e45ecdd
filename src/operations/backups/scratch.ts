import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { tryFileLock } from '../../base/db/file-lock.js';
import { isLocked } from './folder/lock.js';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Gives `work` a new private folder. It can grow as large as the site, so it is removed on Ctrl-C too. */
export async function withScratchFolder<T>(prefix: string, work: (folder: string) => Promise<T>): Promise<T> {
  function cleanUp(): void {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
  function interrupt(signal: NodeJS.Signals): void {
    cleanUp();
    // Not by raising the signal again: process 1 of a container would ignore it.
    process.exit(signal === 'SIGINT' ? 130 : 143);
  }
  const folder = mkdtempSync(prefix);
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    return await work(folder);
  } finally {
    cleanUp();
  }
}

/** The same in the data folder, for a restore. It first removes what one that was killed has left there. */
export function withStagingFolder<T>(dataDir: string, work: (folder: string) => Promise<T>): Promise<T> {
  const [prefix, lock] = ['.restore-', '.lock'];
  for (const name of readdirSync(dataDir).filter((name) => name.startsWith(prefix))) {
    if (!isLocked(join(dataDir, name, lock))) rmSync(join(dataDir, name), { recursive: true, force: true });
  }
  return withScratchFolder(join(dataDir, prefix), (folder) => {
    const unlock = tryFileLock(join(folder, lock));
    return work(folder).finally(unlock);
  });
}
