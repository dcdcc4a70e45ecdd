import { buffer } from 'node:stream/consumers';
import { listObjects } from '../../../protocols/s3/objects.js';
import type { Bucket } from '../../../protocols/s3/requests.js';
import { Damage, isChecksum, isComplete, NEWER_FORMAT, parseManifest } from '../folder/catalogue.js';
import { checked, decrypted, OtherKey } from './encryption.js';
import { type ListedFile, readFileList } from './file-list.js';
import { inLanes } from './lanes.js';
import {
  ALL_SITES,
  backupsAmong,
  isFinished,
  OBJECTS,
  STORE_FORMAT,
  type StoredBackup,
  type StoreManifest,
} from './layout.js';

/** A store, for someone who has a recovery key. */
export interface Unlocked {
  bucket: Bucket;
  recoveryKey: string;
}

export interface Found extends StoredBackup {
  /** Absent if it cannot be read, and then `flaw` says why. */
  manifest?: StoreManifest;
  flaw?: string;
}

export interface Catalogue {
  /** Newest first. */
  backups: Found[];
  /** The key of every object. */
  keys: Set<string>;
}

export const UNFINISHED = 'its upload was not finished';
export const OTHER_KEY = 'this recovery key does not open it';
const DAMAGED = `its ${OBJECTS.manifest} is damaged`;
const MAX_BYTES = { manifest: 65_536, fileList: 128 * 2 ** 20 };

async function openManifest({ bucket, recoveryKey }: Unlocked, { path }: StoredBackup): Promise<Partial<Found>> {
  try {
    const bytes = await buffer(decrypted(bucket, `${path}/${OBJECTS.manifest}`, recoveryKey, MAX_BYTES.manifest));
    const manifest = parseManifest(bytes.toString()) as StoreManifest | undefined;
    if (manifest && manifest.format > STORE_FORMAT) return { flaw: NEWER_FORMAT };
    const isSound = manifest && isComplete(manifest) && isChecksum(manifest.file_list);
    // The address is printed, so it must hold nothing that a terminal would obey.
    return isSound && /^https?:[!-~]+$/.test(manifest.address) ? { manifest } : { flaw: DAMAGED };
  } catch (error) {
    if (!(error instanceof Damage)) throw error;
    return { flaw: error instanceof OtherKey ? OTHER_KEY : DAMAGED };
  }
}

/** The backups of every site in the store. */
export async function readCatalogue(store: Unlocked): Promise<Catalogue> {
  const objects = await listObjects(store.bucket, ALL_SITES);
  const backups: Found[] = backupsAmong(objects.keys());
  await inLanes(backups, async (backup) => {
    Object.assign(backup, isFinished(backup, objects) ? await openManifest(store, backup) : { flaw: UNFINISHED });
  });
  // All in a folder have one key. So where it opens another, it is the right one.
  const opened = new Set(backups.filter(({ manifest }) => manifest).map(({ folder }) => folder));
  for (const backup of backups) if (backup.flaw === OTHER_KEY && opened.has(backup.folder)) backup.flaw = DAMAGED;
  return { backups, keys: new Set(objects.keys()) };
}

export async function filesOf(
  { bucket, recoveryKey }: Unlocked,
  { path, manifest, flaw }: Found,
): Promise<ListedFile[]> {
  if (!manifest) throw new Damage(flaw);
  try {
    const bytes = decrypted(bucket, `${path}/${OBJECTS.fileList}`, recoveryKey, MAX_BYTES.fileList);
    return readFileList(await buffer(checked(bytes, manifest.file_list, () => {})));
  } catch (error) {
    throw error instanceof Damage ? new Damage(`its ${OBJECTS.fileList} ${error.message}`) : error;
  }
}
