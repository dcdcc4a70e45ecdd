import { addressOf } from './address.js';
import { Refusal } from './refusal.js';
import { ask, type Bucket, openObject, pauseOrThrow } from './requests.js';
import { recordsOf } from './xml.js';

export interface Stored {
  size: number;
  /** Changes when the object is replaced. */
  etag: string;
}

/** Ends a listing that never would. Stores give a thousand objects a page. */
const MAX_LISTED = { pages: 10_000, objects: 1_000_000 };

/** The objects whose keys begin with `start`, by their keys below the prefix. */
export async function listObjects(bucket: Bucket, start: string): Promise<Map<string, Stored>> {
  const { host, prefix } = addressOf(bucket.access.url);
  const objects = new Map<string, Stored>();
  let token: string | undefined;
  for (let pages = 0; pages < MAX_LISTED.pages && objects.size < MAX_LISTED.objects; pages++) {
    const query = { 'list-type': '2', prefix: prefix + start, ...(token && { 'continuation-token': token }) };
    const page = await ask(bucket, { action: 'list', method: 'GET', query, expects: 'ListBucketResult' });
    for (const { Key: key, Size: size, ETag: etag = '' } of recordsOf(page, 'Contents')) {
      if (key?.startsWith(prefix + start)) objects.set(key.slice(prefix.length), { size: Number(size), etag });
    }
    if (page.fields.IsTruncated !== 'true') return objects;
    if ([token, undefined, ''].includes(page.fields.NextContinuationToken)) break;
    token = page.fields.NextContinuationToken;
  }
  throw new Refusal('other', `${host} does not list the bucket to its end.`);
}

/** A download that breaks goes on from where it was. */
export async function* readObject(bucket: Bucket, key: string): AsyncGenerator<Buffer> {
  let [given, failures] = [0, 0];
  for (;;) {
    try {
      const headers = given > 0 ? { range: `bytes=${given}-` } : undefined;
      const { status, body } = await openObject(bucket, { action: 'read', method: 'GET', key, headers });
      // A store may ignore the range, and begin again.
      let position = status === 206 ? given : 0;
      for await (const chunk of body) {
        position += chunk.length;
        if (position <= given) continue;
        const fresh = chunk.subarray(chunk.length - (position - given));
        [given, failures] = [position, 0];
        yield fresh;
      }
      return;
    } catch (error) {
      await pauseOrThrow(bucket, error, failures++);
    }
  }
}

export async function putObject(bucket: Bucket, key: string, body: Uint8Array): Promise<void> {
  await ask(bucket, { action: 'write', method: 'PUT', key, body });
}

export async function deleteObject(bucket: Bucket, key: string): Promise<void> {
  await ask(bucket, { action: 'delete', method: 'DELETE', key }).catch((error) => {
    if (!isMissing(error)) throw error;
  });
}

export function isMissing(error: unknown): boolean {
  return error instanceof Refusal && error.reason === 'missing';
}
