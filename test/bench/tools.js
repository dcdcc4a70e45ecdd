import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { defer } from '../support/cleanup.js';
import { tempFolder } from '../support/folders.js';
import { freePort, rawRequest } from '../support/net.js';
import { MAIN } from '../support/program.js';

export const MIB = 2 ** 20;
export const ROUNDS = Number(process.env.ROUNDS ?? 5);
/** What Chrome and Firefox ask for. */
export const BROWSER = { 'accept-encoding': 'gzip, deflate, br, zstd' };
export const run = promisify(execFile);

export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/** Gives `work` what the test helpers take as `t`, and cleans up after it. */
export async function scoped(work) {
  const cleanups = [];
  try {
    return await work({ after: (cleanup) => cleanups.push(cleanup) });
  } finally {
    for (const cleanup of cleanups) await cleanup();
  }
}

/** Runs the measures in turn, round after round, so that a slow spell of the machine hits them all. Gives medians. */
export async function interleaved(measures, rounds = ROUNDS) {
  const results = measures.map(() => []);
  // Round 0 only warms up.
  for (let round = 0; round <= rounds; round++) {
    for (const [index, measure] of measures.entries()) results[index].push(await measure());
  }
  return results.map((values) => median(values.slice(1)));
}

/** Runs `wrk -t1 -c32`, asking for compression as a browser does. Any error or other status ends the benchmark. */
export async function load(url, { script, seconds = 3, headers = [] } = {}) {
  const lines = [`Accept-Encoding: ${BROWSER['accept-encoding']}`, ...headers];
  const options = [...(script ? ['-s', script] : []), ...lines.flatMap((header) => ['-H', header])];
  const { stdout } = await run('wrk', ['-t1', '-c32', `-d${seconds}s`, '--timeout', '30s', ...options, url]);
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(`Errors under load:\n${stdout}`);
  return {
    requests: Number(/(\d+) requests in/.exec(stdout)[1]),
    rate: Number(/Requests\/sec:\s+([\d.]+)/.exec(stdout)[1]),
  };
}

/** Requests a second. */
export const wrk = async (url, options) => (await load(url, options)).rate;

export function luaScript(t, source) {
  const path = join(tempFolder(t), 'script.lua');
  writeFileSync(path, source);
  return path;
}

/** Starts a server and asks for `route` until it gives a 200. Its log goes nowhere, as a reader of it would take CPU. */
async function launch(t, args, env, url, route) {
  const start = performance.now();
  const child = spawn(process.execPath, args, {
    env,
    cwd: tempFolder(t),
    detached: true,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const exited = once(child, 'exit');
  defer(t, () => process.kill(-child.pid, 'SIGTERM') && exited);
  while ((await rawRequest(url + route).catch(() => undefined))?.status !== 200) {
    if (child.exitCode !== null || performance.now() - start > 60_000) throw new Error(`${args[0]} did not start`);
    await pause(5);
  }
  return { child, url, startMs: performance.now() - start };
}

/** The built server, with its default settings but for the port, the folder and what is given. No backup starts midway. */
export async function launchStarPunk(t, DATA_DIR, settings = {}, nodeFlags = []) {
  const PORT = String(await freePort());
  return launch(
    t,
    [...nodeFlags, MAIN],
    { DATA_DIR, PORT, BACKUP_INTERVAL: '0', ...settings },
    `http://127.0.0.1:${PORT}`,
    '/',
  );
}

export async function launchBare(t, pages, database = '') {
  const port = await freePort();
  return launch(
    t,
    [fileURLToPath(new URL('bare.js', import.meta.url)), port, pages, database],
    {},
    `http://127.0.0.1:${port}`,
    '/home',
  );
}

export const figure = (value, digits = 0) =>
  value.toLocaleString('en', { minimumFractionDigits: digits, maximumFractionDigits: digits });

/** Prints a row of a Markdown table. */
export function report(measure, result, target = '', isMet = undefined) {
  console.log(`| ${measure} | ${result} | ${target}${isMet === false ? ': **missed**' : ''} |`);
}

export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** `measure` gives the milliseconds for one of `cases`. With no `limit` the figure is only stated. */
export async function reportSlowest(what, cases, measure, limit) {
  const times = await interleaved(
    cases.map((each) => () => measure(each)),
    9,
  );
  const slowest = Math.max(...times);
  const result = `**${figure(slowest, 1)} ms** (\`${cases[times.indexOf(slowest)]}\`)`;
  report(`The slowest of ${cases.length} ${what}`, result, ...(limit ? [`under ${limit} ms`, slowest < limit] : []));
}
