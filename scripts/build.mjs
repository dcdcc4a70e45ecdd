// Compiles src/ into an emptied dist/, so that a removed source file leaves nothing behind.
import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { buildSync } from 'esbuild';
import { root, sourceFingerprint } from './fingerprint.mjs';

const dist = join(root, 'dist');
const browser = join(root, 'src/browser');

function tsc(project) {
  const command = [join(root, 'node_modules/typescript/bin/tsc'), '--project', project];
  const { status } = spawnSync(process.execPath, command, { cwd: root, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

/** Each file beside a tsconfig.json becomes one script with all that it imports, so one version covers it whole. */
function bundleScripts(project) {
  tsc(project);
  const scripts = readdirSync(project).filter((name) => name.endsWith('.ts'));
  buildSync({
    entryPoints: scripts.map((name) => join(project, name)),
    outdir: join(dist, 'browser'),
    bundle: true,
    minify: true,
    target: 'es2022',
  });
}

const fingerprint = sourceFingerprint();
rmSync(dist, { recursive: true, force: true });
tsc(root);
for (const path of readdirSync(browser, { recursive: true })) {
  if (basename(path) === 'tsconfig.json') bundleScripts(join(browser, dirname(path)));
}
chmodSync(join(dist, 'main.js'), 0o755);
writeFileSync(join(dist, '.fingerprint'), fingerprint);
