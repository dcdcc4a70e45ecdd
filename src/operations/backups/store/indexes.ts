import { collect, limited } from '../../../base/http/body.js';
import { isMissing, putObject, readObject } from '../../../protocols/s3/objects.js';
import type { Bucket } from '../../../protocols/s3/requests.js';
import { Damage } from '../folder/catalogue.js';
import { type Names, OBJECTS } from './layout.js';

/** A site's part of a bucket. */
export interface Store {
  bucket: Bucket;
  names: Names;
}

/**
 * The objects that a backup needs, within its site's folder, each with the ETag that it had when it arrived, or none
 * until then. The server cannot open its backups, so this is how it knows. It tells the store nothing new.
 */
export type Index = Record<string, string>;

const MAX_BYTES = 64 * 2 ** 20;

/** An index that was changed, or is another backup's, must not pass: what it leaves out may be deleted. */
function sealOf(names: Names, path: string, objects: Index): string {
  return names.digest(`index ${path} ${JSON.stringify(objects)}`);
}

export function writeIndex({ bucket, names }: Store, path: string, objects: Index): Promise<void> {
  const text = JSON.stringify({ objects, seal: sealOf(names, path, objects) });
  return putObject(bucket, `${path}/${OBJECTS.index}`, Buffer.from(text));
}

/** Resolves to nothing if it is missing or damaged. */
export async function readIndex({ bucket, names }: Store, path: string): Promise<Index | undefined> {
  try {
    const bytes = await collect(limited(readObject(bucket, `${path}/${OBJECTS.index}`), MAX_BYTES, () => new Damage()));
    const { objects, seal } = Object(JSON.parse(bytes.toString()));
    return seal === sealOf(names, path, objects) ? objects : undefined;
  } catch (error) {
    if (isMissing(error) || error instanceof Damage || error instanceof SyntaxError) return undefined;
    throw error;
  }
}
