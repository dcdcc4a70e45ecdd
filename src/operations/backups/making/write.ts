import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Config } from '../../../base/config/config.js';
import { flush, PRIVATE_FILE, putInPlace } from '../../../base/db/disk.js';
import { makeFolder } from '../../../base/db/migrate/permissions.js';
import type { Connection } from '../../../base/db/open.js';
import { VERSION } from '../../../base/package.js';
import { ENTRIES } from '../archive/layout.js';
import { findGoodCopies } from '../damaged-media/good-copies.js';
import { type Checksum, FOLDER_FORMAT, type FolderManifest, NAMES, type Readable } from '../folder/catalogue.js';
import { checksumOf, readMediaList, totalSize, unlessDamaged } from '../folder/contents.js';
import { fingerprintOf, inspect, siteOf } from '../site/fingerprint.js';
import { captureSite } from './capture.js';
import { MediaStore } from './media-store.js';

export interface Written {
  manifest: FolderManifest;
  /** What the folder has grown by. */
  addedBytes: number;
  /** Files that the database names but the media folder lacks. */
  missing: string[];
}

export function countNotes(connection: Connection): number {
  return Number(connection.prepare("SELECT count(*) FROM notes WHERE state <> 'deleted'").pluck().get());
}

function bytesInUse(connection: Connection): number {
  const pragma = (name: string): number => Number(connection.pragma(name, { simple: true }));
  return (pragma('page_count') - pragma('freelist_count')) * pragma('page_size');
}

async function seal(path: string): Promise<Checksum> {
  flush(path);
  const checksum = await checksumOf(path);
  if (!checksum) throw new Error(`${path} has vanished`);
  return checksum;
}

/** The backup gets its name last, when all that it needs is checked and on the disk. `last` saves reading old media. */
export async function writeBackup(config: Config, name: string, last: Readable | undefined): Promise<Written> {
  const work = join(config.BACKUP_DIR, NAMES.work);
  for (const folder of [work, join(config.BACKUP_DIR, NAMES.media)]) makeFolder(folder);
  const earlier = last && (await readMediaList(last).catch(unlessDamaged));
  const store = new MediaStore(
    config,
    earlier ?? [],
    await findGoodCopies(config),
    inspect(config.DATABASE_PATH, bytesInUse),
  );
  await store.checkRoom();

  const copy = join(work, ENTRIES.database);
  const { missing, deleted } = await captureSite(config, copy, (file) => store.save(file));
  const createdAt = new Date().toISOString();
  for (const file of deleted) store.entries.delete(file);
  for (const file of missing) await store.keepGoodCopy(file);
  const media = [...store.entries.values()];
  const lines = media.map((entry) => JSON.stringify(entry));
  writeFileSync(join(work, NAMES.mediaList), `[\n${lines.join(',\n')}\n]\n`, PRIVATE_FILE);

  const manifest: FolderManifest = {
    format: FOLDER_FORMAT,
    version: VERSION,
    created_at: createdAt,
    ...inspect(copy, (db) => ({ site: siteOf(db), fingerprint: fingerprintOf(db), notes: countNotes(db) })),
    media_files: media.length,
    media_bytes: totalSize(media),
    database: await seal(copy),
    media_list: await seal(join(work, NAMES.mediaList)),
  };
  writeFileSync(join(work, ENTRIES.manifest), `${JSON.stringify(manifest, null, 2)}\n`, PRIVATE_FILE);
  flush(join(work, ENTRIES.manifest));
  // A file that was deleted just as it was to be copied leaves this behind.
  rmSync(join(work, 'media'), { force: true });
  putInPlace(work, join(config.BACKUP_DIR, name));
  return { manifest, addedBytes: store.addedBytes + manifest.database.size + manifest.media_list.size, missing };
}
