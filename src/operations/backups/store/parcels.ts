import { hash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { Readable as Stream } from 'node:stream';
import type { Config } from '../../../base/config/config.js';
import { standingOf } from '../careful/standing.js';
import type { Checksum, Readable } from '../folder/catalogue.js';
import { databasePart, mediaPart, readMediaList } from '../folder/contents.js';
import { inspect } from '../site/fingerprint.js';
import type { Bytes } from './encryption.js';
import { type ListedFile, writeFileList } from './file-list.js';
import { type Names, OBJECTS, STORE_FORMAT, type StoreManifest } from './layout.js';

/** An object that is to be in the store. */
export interface Parcel extends ListedFile {
  /** Where its bytes can be had. A later one serves if the one before is damaged. */
  sources: (() => Bytes)[];
}

/** In the order of sending. The media are first, because the next backup can use what arrived of them. */
export interface Parcels {
  media: Parcel[];
  own: Parcel[];
  manifest: Parcel;
}

/** The file is opened only when it is read, so that its reader gets the error. */
function fromFile(path: string): () => Bytes {
  return async function* () {
    yield* createReadStream(path);
  };
}

function checksum(bytes: Buffer): Checksum {
  return { size: bytes.length, sha256: hash('sha256', bytes) };
}

/** What the store needs to hold a backup from the local folder. */
export async function parcelsOf(config: Config, names: Names, backup: Readable): Promise<Parcels> {
  const within = (object: string): string => `${names.backup(backup.name)}/${object}`;
  const written = (entry: string, bytes: Buffer): Parcel => ({
    ...checksum(bytes),
    entry,
    object: within(entry),
    sources: [() => Stream.from([bytes])],
  });
  const files = (await readMediaList(backup)).map((media): Parcel => {
    const { path, ...part } = mediaPart(backup, media);
    const sources = [path, join(config.mediaDir, media.name)].map(fromFile);
    return { ...part, object: names.media(part.sha256), sources };
  });
  const { path, ...part } = databasePart(backup);
  const database = { ...part, object: within(OBJECTS.database), sources: [fromFile(path)] };
  const list = writeFileList([database, ...files]);
  const { after } = inspect(config.DATABASE_PATH, (connection) => standingOf(connection, config));
  const manifest: StoreManifest = {
    ...backup.manifest,
    format: STORE_FORMAT,
    address: config.BASE_URL,
    ...(after.isPaused && { is_trial: true }),
    file_list: checksum(list),
  };
  return {
    media: [...new Map(files.map((file) => [file.object, file])).values()],
    own: [database, written(OBJECTS.fileList, list)],
    manifest: written(OBJECTS.manifest, Buffer.from(`${JSON.stringify(manifest, null, 2)}\n`)),
  };
}
