import { createWriteStream, mkdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Config } from '../../../base/config/config.js';
import { PRIVATE_FILE } from '../../../base/db/disk.js';
import { PRIVATE_FOLDER } from '../../../base/db/migrate/permissions.js';
import { messageOf, UserError } from '../../../base/errors.js';
import { ENTRIES } from '../archive/layout.js';
import { Damage } from '../folder/catalogue.js';
import { checksumOf, totalSize } from '../folder/contents.js';
import { type Found, filesOf, type Unlocked } from '../store/catalogue.js';
import { checked, decrypted } from '../store/encryption.js';
import type { ListedFile } from '../store/file-list.js';
import { inLanes } from '../store/lanes.js';
import { meter, type Progress } from '../store/progress.js';
import { type Restored, replaceSite, type Staged } from './replace-site.js';

interface Options {
  /** A sound database is enough, and the media that cannot be had are reported. */
  isPartial: boolean;
  onProgress(progress: Progress): void;
}

/** Damage that `isPartial` would overlook. */
class MediaDamage extends Damage {}

const isDatabase = ({ entry }: ListedFile): boolean => entry === ENTRIES.database;
const mediaName = ({ entry }: ListedFile): string => entry.slice(ENTRIES.media.length);

/** The media that the site still has, which need not be fetched. */
async function mediaInPlace({ mediaDir }: Config, media: ListedFile[]): Promise<Set<string>> {
  const inPlace = new Set<string>();
  for (const file of media) {
    const present = await checksumOf(join(mediaDir, mediaName(file))).catch(() => undefined);
    if (present?.sha256 === file.sha256) inPlace.add(mediaName(file));
  }
  return inPlace;
}

async function stage(
  config: Config,
  store: Unlocked,
  backup: Found,
  staged: string,
  options: Options,
): Promise<Staged> {
  const files = await filesOf(store, backup);
  const [database, media] = [files.filter(isDatabase), files.filter((file) => !isDatabase(file))];
  const inPlace = await mediaInPlace(config, media);
  const wanted = [...database, ...media.filter((file) => !inPlace.has(mediaName(file)))];
  const count = meter(totalSize(wanted), options.onProgress);

  await inLanes(wanted, async (file) => {
    const to = join(staged, file.entry);
    mkdirSync(dirname(to), PRIVATE_FOLDER);
    const bytes = decrypted(store.bucket, `${backup.folder}/${file.object}`, store.recoveryKey, file.size);
    try {
      await pipeline(checked(bytes, file, count), createWriteStream(to, isDatabase(file) ? PRIVATE_FILE : {}));
    } catch (error) {
      if (!(error instanceof Damage)) throw error;
      if (isDatabase(file)) throw new Damage(`its database ${error.message}`);
      if (!options.isPartial)
        throw new MediaDamage(`its media file ${JSON.stringify(mediaName(file))} ${error.message}`);
      rmSync(to, { force: true });
    }
  });
  return { kind: 'backup', inPlace };
}

/** Fetches a backup and puts it back. Like any restore, it changes nothing until all is there and checked. */
export function restoreFromStore(config: Config, store: Unlocked, backup: Found, options: Options): Promise<Restored> {
  const { url } = store.bucket.access;
  return replaceSite(config, backup.name, (staged) =>
    stage(config, store, backup, staged, options).catch((cause) => {
      const others = `\nFor an earlier one, see "starpunk restore ${url} --list".`;
      const partial = cause instanceof MediaDamage ? ' With --partial, it is restored without such files.' : '';
      const advice = cause instanceof Damage ? others + partial : '';
      const problem = messageOf(cause).replace(/\.$/, '');
      throw new UserError(`Cannot restore ${backup.name}: ${problem}. Nothing was changed.${advice}`, { cause });
    }),
  );
}
