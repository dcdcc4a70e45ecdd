import type { Context } from '../../../base/context.js';
import { InvalidInput } from '../../../base/errors.js';
import { fetchOutbound } from '../../../base/http/outbound/fetch.js';
import { failOrRetry, isSuccess } from '../../../base/jobs/peer-answer.js';
import { shortUrl } from '../../../base/text.js';
import type { Bounds, ScaledCopy } from '../../../core/media/processing/tasks.js';
import { scaledCopy } from '../../../core/media/scaled-copy.js';
import type { Photo } from '../drafts/source.js';

const DOWNLOAD = { maxBytes: 25 * 1024 * 1024, timeoutMs: 60_000 };

async function download(context: Context, url: string, signal?: AbortSignal): Promise<Buffer> {
  const answer = await fetchOutbound(context, url, { ...DOWNLOAD, signal });
  if (isSuccess(answer)) return answer.body;
  throw new InvalidInput('photo', failOrRetry(`The photo at ${shortUrl(url)}`, answer).result);
}

/** A photo within a service's bounds. One that an app named by its address on another site is fetched from there. */
export async function scaledPhoto(
  context: Context,
  { url, file }: Photo,
  bounds: Bounds,
  signal?: AbortSignal,
): Promise<ScaledCopy> {
  return scaledCopy(context, file ?? (await download(context, url, signal)), bounds);
}
