import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

/** Hashes contents, because a checkout or a copy does not keep file times. */
export function sourceFingerprint() {
  const sources = readdirSync(join(root, 'src'), { recursive: true }).filter((name) => /\.(ts|json)$/.test(name));
  const hash = createHash('sha256');
  for (const name of ['tsconfig.json', 'scripts/build.mjs', ...sources.sort().map((source) => join('src', source))]) {
    hash.update(name).update(readFileSync(join(root, name)));
  }
  return hash.digest('hex');
}
