import { randomBytes } from 'node:crypto';
import { collect, limited } from '../../base/http/body.js';
import { addressOf } from './address.js';
import { deleteObject, listObjects, putObject, readObject } from './objects.js';
import { Refusal } from './refusal.js';
import type { Bucket } from './requests.js';

/** Writes, lists, reads and deletes a small object of random bytes. Throws a `UserError` that says what is wrong. */
export async function probeBucket(bucket: Bucket): Promise<void> {
  const [key, body] = [`starpunk-test-${randomBytes(8).toString('hex')}`, randomBytes(64)];
  const { host } = addressOf(bucket.access.url);
  const lost = (): Error => new Refusal('address', `${host} did not give back what was written. Check the address.`);
  await putObject(bucket, key, body);
  try {
    if (!(await listObjects(bucket, key)).has(key)) throw lost();
    if (!body.equals(await collect(limited(readObject(bucket, key), body.length, lost)))) throw lost();
  } catch (error) {
    await deleteObject(bucket, key).catch(() => {});
    throw error;
  }
  await deleteObject(bucket, key);
}
