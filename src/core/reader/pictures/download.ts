import { stat, writeFile } from 'node:fs/promises';
import pLimit, { type LimitFunction } from 'p-limit';
import type { Context } from '../../../base/context.js';
import { UserError } from '../../../base/errors.js';
import { openOutbound } from '../../../base/http/outbound/fetch.js';
import { perWorker } from '../../../base/per-worker.js';
import { freeingChunks } from '../../media/chunk-garbage.js';
import { PICTURE_LIMITS } from './sizes.js';

/** In each worker. A host that hangs leaves room for the others. */
export const AT_ONCE = { inAll: 12, fromOneHost: 4 };
const ACCEPT = 'image/webp, image/png, image/jpeg, image/*;q=0.8, */*;q=0.1';

const linesOf = perWorker(() => ({ all: pLimit(AT_ONCE.inAll), hosts: new Map<string, LimitFunction>() }));

async function save(context: Context, url: string, path: string, stop?: AbortSignal): Promise<number> {
  const { bytes: maxBytes, timeoutMs } = PICTURE_LIMITS;
  const unwanted = new AbortController();
  const signal = stop ? AbortSignal.any([stop, unwanted.signal]) : unwanted.signal;
  try {
    const options = { headers: { accept: ACCEPT }, maxBytes, timeoutMs, signal };
    const { status, body } = await openOutbound(context, url, options);
    if (status !== 200) throw new UserError(`Its server answered ${status}.`);
    await writeFile(path, freeingChunks(body));
    return (await stat(path)).size;
  } finally {
    unwanted.abort();
  }
}

/** Writes what is at `url` to `path`, so that no worker holds it whole, and gives its size. */
export async function download(context: Context, url: string, path: string, stop?: AbortSignal): Promise<number> {
  const { all, hosts } = linesOf(context);
  const host = URL.parse(url)?.host ?? '';
  const line = hosts.get(host) ?? pLimit(AT_ONCE.fromOneHost);
  hosts.set(host, line);
  return line(async () => {
    try {
      return await all(() => save(context, url, path, stop));
    } finally {
      if (line.activeCount + line.pendingCount === 1) hosts.delete(host);
    }
  });
}
