import { readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Config } from '../../base/config/config.js';
import type { Context } from '../../base/context.js';
import { codeOf } from '../../base/errors.js';
import { TIMEOUTS_MS } from '../../base/http/serving/listener.js';
import { repeat, type Stop } from '../../base/jobs/repeat.js';
import { HOUR_MS } from '../../base/quantities.js';
import { HELD_LIFETIME_MS } from './limits.js';

const SWEEP_INTERVAL_MS = HOUR_MS;
/** Well past the longest that a request may take, so that no worker can still be using the upload. */
export const STALE_UPLOAD_MS = 2 * TIMEOUTS_MS.request;

/** Inside the media folder, so that keeping an upload is a rename within one file system. */
export function incomingFolder(config: Config): string {
  return join(config.mediaDir, '.incoming');
}

export function heldFolder(config: Config): string {
  return join(config.mediaDir, '.held');
}

function unlessGone(error: unknown): undefined {
  if (codeOf(error) !== 'ENOENT') throw error;
}

async function sweep(folder: string, lifetimeMs: number): Promise<void> {
  for (const name of (await readdir(folder).catch(unlessGone)) ?? []) {
    const path = join(folder, name);
    const stats = await stat(path).catch(unlessGone);
    if (stats && Date.now() - stats.mtimeMs > lifetimeMs) await rm(path, { recursive: true, force: true });
  }
}

/** Removes the partial uploads that a crash left behind, and the shares that nobody came for. */
export function startMediaSweep({ config, log }: Context): Stop {
  return repeat(log, 'media sweep', SWEEP_INTERVAL_MS, async () => {
    await sweep(incomingFolder(config), STALE_UPLOAD_MS);
    await sweep(heldFolder(config), HELD_LIFETIME_MS);
  });
}
