import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defer } from './cleanup.js';
import { tempFolder } from './folders.js';
import { freePort, NO_NAME_SERVER } from './net.js';
import { waitFor } from './wait.js';

export const MAIN = fileURLToPath(new URL('../../dist/main.js', import.meta.url));

function launch(args, env, { main = MAIN, ...options }) {
  // Only the given settings: neither the developer's environment nor their .env.
  const child = spawn(process.execPath, [main, ...args], {
    env: { PATH: process.env.PATH, ...NO_NAME_SERVER, ...env },
    cwd: tmpdir(),
    ...options,
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  const exited = once(child, 'close').then(([code, signal]) => ({ code, signal, ...output }));
  return { child, output, exited };
}

/** Runs the built program to its end. Resolves to `{ code, stdout, stderr }`. */
export function runCommand(args, env = {}, { input, ...options } = {}) {
  const { child, exited } = launch(args, env, options);
  child.stdin.on('error', () => {}).end(input);
  return exited;
}

/** Starts the built server and does not wait for it. Pass an earlier program's `env` to restart that one. */
export async function spawnProgram(t, settings = {}, options = {}) {
  const port = settings.PORT ?? String(await freePort());
  const url = `http://127.0.0.1:${port}`;
  const env = {
    DATA_DIR: settings.DATA_DIR ?? tempFolder(t),
    PORT: port,
    BASE_URL: url,
    DEV_MODE: 'true',
    WORKERS: '1',
    ...settings,
  };
  const { child, output, exited } = launch(['serve'], env, { detached: true, ...options });
  const logs = () =>
    output.stdout
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  const isRunning = () => child.exitCode === null && child.signalCode === null;

  /** SIGKILL for the primary and its workers at once: the process group that this test started. */
  const kill = () => {
    if (isRunning()) process.kill(-child.pid, 'SIGKILL');
    return exited;
  };
  const stop = () => {
    child.kill('SIGTERM');
    return exited;
  };
  const ready = () =>
    waitFor(
      async () => {
        if (!isRunning()) throw new Error(`The server exited: ${JSON.stringify(await exited)}`);
        return logs().some(({ event }) => event === 'ready');
      },
      () => `the server to start: ${JSON.stringify(output)}`,
    );
  defer(t, kill);
  return { url, env, child, output, exited, logs, ready, stop, kill };
}

/** The same, once every worker serves. */
export async function startProgram(t, settings, options) {
  const program = await spawnProgram(t, settings, options);
  await program.ready();
  return program;
}
