import type { Writable } from 'node:stream';
import { ArchiveWriter } from '../archive/writer.js';
import { Damage, isReadable, readBackup } from './catalogue.js';
import { findParts } from './contents.js';

/** Writes the backup at `path` as "starpunk backup" would have. If it is damaged, the archive gets no end. */
export async function writeAsArchive(path: string, output: Writable): Promise<void> {
  const backup = await readBackup(path);
  if (!isReadable(backup)) throw new Damage(backup.flaw);
  const parts = await findParts(backup);
  const archive = new ArchiveWriter(output);
  for (const { entry, path, sha256 } of parts) {
    await archive.add(entry, path);
    if (archive.checksums.get(entry) !== sha256) throw new Damage(`${entry} is missing or damaged`);
  }
  await archive.finish([], backup.manifest.created_at);
}
