// Compiles src/ into an emptied dist/, so that a removed source file leaves nothing behind.
import { spawnSync } from 'node:child_process';
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, sourceFingerprint } from './fingerprint.mjs';

const dist = join(root, 'dist');
const fingerprint = sourceFingerprint();
rmSync(dist, { recursive: true, force: true });
const { status } = spawnSync(process.execPath, [join(root, 'node_modules/typescript/bin/tsc')], {
  cwd: root,
  stdio: 'inherit',
});
if (status !== 0) process.exit(status ?? 1);
chmodSync(join(dist, 'main.js'), 0o755);
writeFileSync(join(dist, '.fingerprint'), fingerprint);
