// Installs and builds what is missing or outdated, so that `npm start` and `npm test` work on a bare clone
// and after a `git pull`. With --dev, the test tools have to be there too.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, sourceFingerprint } from './fingerprint.mjs';

const read = (path) => (existsSync(join(root, path)) ? readFileSync(join(root, path), 'utf8') : undefined);
const isBuilt = () => read('dist/.fingerprint') === sourceFingerprint();

function isInstalled(withDev) {
  // npm writes this file last, so an interrupted install does not count.
  const installed = JSON.parse(read('node_modules/.package-lock.json') ?? '{}').packages ?? {};
  return Object.entries(JSON.parse(read('package-lock.json')).packages).every(
    ([path, { version, optional, dev, devOptional }]) =>
      !path || optional || devOptional || (dev && !withDev) || installed[path]?.version === version,
  );
}

function npm(command) {
  const { status } = spawnSync(`npm ${command}`, { cwd: root, stdio: 'inherit', shell: true });
  if (status !== 0) process.exit(status ?? 1);
}

if (!isInstalled(process.argv.includes('--dev') || !isBuilt())) {
  console.error('Installing dependencies. The first time can take a few minutes.');
  npm('ci --include=dev');
}
if (!isBuilt()) npm('run build');
