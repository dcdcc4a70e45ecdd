// Compiles src/ into an emptied dist/, so that a removed source file leaves nothing behind.
import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import { build } from 'rolldown';
import { root, sourceFingerprint } from './fingerprint.mjs';

const dist = join(root, 'dist');
const browser = join(root, 'src/browser');

function tsc(project) {
  const command = [join(root, 'node_modules/typescript/bin/tsc'), '--project', project];
  const { status } = spawnSync(process.execPath, command, { cwd: root, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

/** Each file beside a tsconfig.json becomes one script with all that it imports, so one version covers it whole. */
async function bundleScripts(project) {
  tsc(project);
  for (const name of readdirSync(project).filter((each) => each.endsWith('.ts'))) {
    const output = { dir: join(dist, 'browser'), format: 'iife', minify: true };
    await build({ input: join(project, name), transform: { target: 'es2022' }, output });
  }
}

/**
 * Node takes longer to find a worker's modules than to run them, so dist/worker/ has them joined: those of the start
 * in one file, and what is loaded on first use in others. Commands, threads and child processes use them singly.
 */
function bundleWorker() {
  const formerAddress = (id) => `new URL('../${relative(dist, id).replaceAll(sep, '/')}', import.meta.url).href`;
  return build({
    input: { worker: join(dist, 'program/cluster/worker.js') },
    platform: 'node',
    external: (id, importer, isResolved) => Boolean(importer) && !isResolved && !id.startsWith('.'),
    plugins: [{ name: 'addresses', transform: (code, id) => code.replaceAll('import.meta.url', formerAddress(id)) }],
    preserveEntrySignatures: 'allow-extension',
    // A thread finds its task by the function's name.
    output: { dir: join(dist, 'worker'), keepNames: true },
  });
}

const fingerprint = sourceFingerprint();
rmSync(dist, { recursive: true, force: true });
tsc(root);
await bundleWorker();
for (const path of readdirSync(browser, { recursive: true })) {
  if (basename(path) === 'tsconfig.json') await bundleScripts(join(browser, dirname(path)));
}
chmodSync(join(dist, 'main.js'), 0o755);
writeFileSync(join(dist, '.fingerprint'), fingerprint);
