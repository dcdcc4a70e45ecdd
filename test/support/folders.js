import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { defer } from './cleanup.js';

export function tempFolder(t) {
  const folder = mkdtempSync(join(tmpdir(), 'starpunk-'));
  defer(t, () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}
