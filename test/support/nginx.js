import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { defer } from './cleanup.js';
import { tempFolder } from './folders.js';
import { isListening } from './net.js';
import { waitFor } from './wait.js';

/** A real nginx on `port`. `httpBlock(folder)` gives the inside of its `http` block. */
export async function startNginx(t, port, httpBlock, workers = 1) {
  const folder = tempFolder(t);
  // Started by root, nginx does its work as nobody.
  chmodSync(folder, 0o755);
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (name) => `${name}_temp_path ${folder}/${name};`,
  );
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off; pid ${folder}/pid; worker_processes ${workers}; events {}
     http { access_log off; ${temporary.join(' ')} ${httpBlock(folder)} }`,
  );
  const env = { PATH: `${process.env.PATH}:/usr/sbin` };
  const nginx = spawn('nginx', ['-e', 'stderr', '-c', join(folder, 'nginx.conf')], {
    env,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  await once(nginx, 'spawn').catch(() =>
    Promise.reject(new Error('This needs nginx. On Debian: apt-get install nginx-light')),
  );
  const exited = once(nginx, 'exit');
  defer(t, () => nginx.kill('SIGTERM') && exited);
  await waitFor(() => {
    if (nginx.exitCode !== null) throw new Error('nginx did not start');
    return isListening(port);
  });
}
