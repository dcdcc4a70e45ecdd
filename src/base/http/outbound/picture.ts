import type { Context } from '../../context.js';
import { OutboundError } from './error.js';
import { fetchOutbound } from './fetch.js';

const MAX_PICTURE_BYTES = 5 * 1024 * 1024;

/** The unchecked bytes of a picture on another site. Undefined if they cannot be had. */
export async function fetchPicture(context: Context, url: string, signal?: AbortSignal): Promise<Buffer | undefined> {
  const headers = { accept: 'image/webp, image/png, image/jpeg, image/*;q=0.5' };
  try {
    const response = await fetchOutbound(context, url, {
      audience: 'peer',
      headers,
      maxBytes: MAX_PICTURE_BYTES,
      signal,
    });
    return response.status === 200 ? response.body : undefined;
  } catch (error) {
    if (error instanceof OutboundError && !signal?.aborted) return undefined;
    throw error;
  }
}
