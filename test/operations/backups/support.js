import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runBackup } from '../../../dist/operations/backups/making/run.js';
import { backupsAt, restoreNewest } from '../../../dist/operations/backups/restoring/from-folder.js';
import { contents, workspace } from '../../base/db/support.js';
import { audio } from '../../support/images.js';
import { saveMedia } from '../../support/media.js';
import { openSite } from '../../support/site.js';

export const DAY = 86_400_000;

export const backupNames = (folder) =>
  readdirSync(folder)
    .filter((name) => name.startsWith('backup-'))
    .sort();

export const storedMedia = (folder) => readdirSync(join(folder, 'shared-media')).sort();

/** Puts a file with contents of its own in the library. Resolves to its name. */
export async function upload(context, size = 4096) {
  return (await saveMedia(context, [Buffer.concat([audio(16), randomBytes(size - 16)])].values())).name;
}

/** Changes one byte, as decay would. */
export function decay(path) {
  const bytes = readFileSync(path);
  bytes[bytes.length - 9] ^= 1;
  writeFileSync(path, bytes);
}

/** A site with no server, whose backups are made in this process. */
export async function siteToBackUp(t, env) {
  const site = await openSite(t, env);
  const { config } = site.context;
  const folder = config.BACKUP_DIR;
  async function backUp() {
    const outcome = await runBackup(config, true);
    assert.equal(outcome.result, 'made', outcome.failure);
    return outcome;
  }
  /** Where the newest backup keeps a media file. */
  function storedPath(name) {
    const list = JSON.parse(readFileSync(join(folder, backupNames(folder).at(-1), 'media.json')));
    return join(folder, 'shared-media', `${list.find((entry) => entry.name === name).sha256}.mp3`);
  }
  return { ...site, config, folder, backUp, storedPath, upload: (size) => upload(site.context, size) };
}

/** Restores from `folder` on an empty machine, and checks that every media file is there. */
export async function restoredFrom(t, folder) {
  const site = workspace(t);
  const restored = await restoreNewest(site.config, folder, await backupsAt(folder), false);
  assert.deepEqual(restored.missing, []);
  return {
    ...restored,
    notes: site.column('SELECT slug FROM notes ORDER BY id'),
    media: contents(site.config.mediaDir),
  };
}

/** The digests of a site's finished media files. */
export function mediaOf({ mediaDir }) {
  return Object.fromEntries(Object.entries(contents(mediaDir)).filter(([name]) => !name.startsWith('.')));
}
