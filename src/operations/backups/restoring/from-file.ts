import { existsSync, statSync } from 'node:fs';
import type { Config } from '../../../base/config/config.js';
import { UserError } from '../../../base/errors.js';
import { FOR_EXPORTS, unpack } from '../archive/unpack.js';
import { type Restored, replaceSite } from './replace-site.js';

/** Puts back a backup, or a snapshot, which is a database alone and leaves the media as they are. */
export async function restore(config: Config, file: string): Promise<Restored> {
  if (!existsSync(file)) throw new UserError(`There is no file ${file} to restore.`);
  if (!statSync(file).isFile()) throw new UserError(`${file} is not a file. ${FOR_EXPORTS}.`);
  return replaceSite(config, file, async (folder) => ({ kind: await unpack(file, folder) }));
}
