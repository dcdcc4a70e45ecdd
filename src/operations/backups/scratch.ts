import { mkdtempSync, rmSync } from 'node:fs';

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
