import { createHash } from 'node:crypto';
import { ReadableStream } from 'node:stream/web';
import { Decrypter, Encrypter } from 'age-encryption';
import { UserError } from '../../../base/errors.js';
import { limited } from '../../../base/http/body.js';
import { freeingChunks } from '../../../core/media/chunk-garbage.js';
import { isMissing, readObject } from '../../../protocols/s3/objects.js';
import type { Bucket } from '../../../protocols/s3/requests.js';
import { type Checksum, Damage } from '../folder/catalogue.js';

export type Bytes = AsyncIterable<Uint8Array>;

export interface Encryption {
  encrypt(plain: Bytes): Promise<Bytes>;
  /** What so many bytes grow to. */
  sizeOf(plainSize: number): number;
}

export async function encryptionTo(recipient: string): Promise<Encryption> {
  const encrypter = new Encrypter();
  try {
    encrypter.addRecipient(recipient);
  } catch {
    throw new UserError('A character of BACKUP_RECIPIENT is wrong. Copy the public key again.');
  }
  const { size } = await encrypter.encrypt(ReadableStream.from<Uint8Array>([]));
  return { encrypt: (plain) => encrypter.encrypt(ReadableStream.from(plain)), sizeOf: size };
}

/** Passes the bytes on, and throws at their end unless they were the expected ones. */
export async function* checked(bytes: Bytes, { size, sha256 }: Checksum, count: (bytes: number) => void): Bytes {
  const hash = createHash('sha256');
  const damage = (): Error => new Damage('is damaged');
  for await (const chunk of freeingChunks(limited(bytes, size, damage))) {
    hash.update(chunk);
    count(chunk.length);
    yield chunk;
  }
  if (hash.digest('hex') !== sha256) throw damage();
}

export class OtherKey extends Damage {}

/** Far more than age adds to a file, which is 200 bytes and 16 for each 64 KB. */
const withOverhead = (size: number): number => size * 1.01 + 4096;

/** An object's plain bytes, of which there are at most `maxBytes`. `Damage` completes "It …". */
export async function* decrypted(bucket: Bucket, key: string, recoveryKey: string, maxBytes: number): Bytes {
  const decrypter = new Decrypter();
  decrypter.addIdentity(recoveryKey);
  const source = limited(readObject(bucket, key), withOverhead(maxBytes), () => new Damage('is too large'));
  try {
    yield* await decrypter.decrypt(ReadableStream.from(source));
  } catch (error) {
    if (isMissing(error)) throw new Damage('is missing');
    if (error instanceof UserError) throw error;
    throw /no identity matched/.test(String(error)) ? new OtherKey('is damaged') : new Damage('is damaged');
  } finally {
    // Ends the download, which the library leaves open when it cannot read the header.
    source.return(undefined).catch(() => {});
  }
}
