import { randomBytes, randomUUID } from 'node:crypto';
import { existsSync, linkSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf } from '../../../base/errors.js';

/**
 * The site's secret for naming imported media. A file's name is all that guards it, so its bytes must not tell it.
 * Losing the secret costs little: a file that is imported again is stored again.
 */
export function mediaKey(dataDir: string): Buffer {
  const path = join(dataDir, 'import.key');
  if (!existsSync(path)) {
    // Linked when whole, so that neither a kill nor a second import can leave or read half a key.
    const unfinished = `${path}.${randomUUID()}`;
    try {
      writeFileSync(unfinished, randomBytes(32), { mode: 0o600, flush: true });
      linkSync(unfinished, path);
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    } finally {
      rmSync(unfinished, { force: true });
    }
  }
  return readFileSync(path);
}
