import { timestamp } from '../../../base/db/disk.js';
import { DAY_MS } from '../../../base/quantities.js';
import { deleteObject, listObjects, type Stored } from '../../../protocols/s3/objects.js';
import { abandonUpload, listOpenUploads } from '../../../protocols/s3/uploads.js';
import { readIndex, type Store } from './indexes.js';
import { inLanes } from './lanes.js';
import { backupsAmong, isFinished, MEDIA_KEY, type Names, OBJECTS, type StoredBackup } from './layout.js';

type Objects = Map<string, Stored>;

/** The manifest goes first, so that half a backup never counts. */
const DROP_ORDER = [OBJECTS.manifest, OBJECTS.database, OBJECTS.fileList, OBJECTS.index];

/** Ends the uploads in parts that a kill left open, unless another installation of the site may be sending. */
export async function dropOpenUploads({ bucket, names }: Store, objects: Objects): Promise<void> {
  const yesterday = `backup-${timestamp(Date.now() - DAY_MS)}`;
  const isBeingSent = (backup: StoredBackup): boolean =>
    backup.sender !== names.sender && backup.name > yesterday && !isFinished(backup, objects);
  if (backupsAmong(objects.keys()).some(isBeingSent)) return;
  for (const upload of await listOpenUploads(bucket, names.site)) await abandonUpload(bucket, upload);
}

/**
 * This installation's backups beyond the `keep` newest whole ones, of which `current` is the first. Those of another
 * at the same address, such as the lost server, go once all of the kept ones are newer. Those of another address stay.
 */
function outdated(names: Names, objects: Objects, current: string, keep: number): StoredBackup[] {
  const backups = backupsAmong(objects.keys()).filter(({ place }) => place === names.place);
  const isWhole = ({ path }: StoredBackup): boolean =>
    [OBJECTS.manifest, OBJECTS.database, OBJECTS.fileList].every((object) => objects.has(`${path}/${object}`));
  const own = backups.filter(({ sender }) => sender === names.sender);
  const earlier = own.filter((backup) => backup.path !== current && isWhole(backup));
  const kept = [...own.filter(({ path }) => path === current), ...earlier].slice(0, keep);
  const isSuperseded = (other: StoredBackup): boolean =>
    kept.length === keep &&
    backups.every(({ sender, name }) => sender !== other.sender || kept.every((newer) => newer.name > name));
  return backups.filter((backup) => (own.includes(backup) ? !kept.includes(backup) : isSuperseded(backup)));
}

/** The media that none of `backups` names. While the index of a finished one cannot be read, there are none. */
async function unusedMedia(store: Store, objects: Objects, backups: StoredBackup[]): Promise<string[]> {
  const unused = new Set([...objects.keys()].filter((key) => MEDIA_KEY.test(key)));
  for (const backup of backups) {
    if (unused.size === 0) break;
    const index = await readIndex(store, backup.path);
    if (!index && isFinished(backup, objects)) return [];
    for (const object in index) unused.delete(`${backup.folder}/${object}`);
  }
  return [...unused];
}

/** For when the backup at `current` is whole. Another site's objects are never even listed. */
export async function dropOld(store: Store, current: string, keep: number): Promise<void> {
  const { bucket, names } = store;
  const objects = await listObjects(bucket, names.site);
  const dropped = new Set(outdated(names, objects, current, keep).map(({ path }) => path));
  for (const path of dropped) for (const object of DROP_ORDER) await deleteObject(bucket, `${path}/${object}`);
  const staying = backupsAmong(objects.keys()).filter(({ path }) => !dropped.has(path));
  // A listing that lags would make the newest backup's media seem unused.
  if (!staying.some(({ path }) => path === current)) return;
  await inLanes(await unusedMedia(store, objects, staying), (key) => deleteObject(bucket, key));
}
