import { setTimeout as pause } from 'node:timers/promises';
import { rawRequest } from '../support/net.js';
import { memoryOf, workersOf } from '../support/processes.js';
import { startProgram } from '../support/program.js';
import { capturePages } from './fixtures.js';
import { figure, interleaved, launchBare, launchStarPunk, MIB, report, scoped } from './tools.js';

/** Each server runs alone, so that it shares no pages with the other. */
export const alone = (launch, measure) => () => scoped(async (t) => measure(await launch(t)));

/** The PSS of all of a server's processes, the one for photos included. */
export function totalMib(server) {
  const pss = (pid) => {
    try {
      return memoryOf(pid, 'smaps_rollup', 'Pss');
    } catch {
      // It has just ended.
      return 0;
    }
  };
  return [server.child.pid, ...workersOf(server)].reduce((sum, pid) => sum + pss(pid), 0) / MIB;
}

export async function idleMib(server, route) {
  await pause(1000);
  // Each worker has served a page.
  for (let count = 0; count < 4; count++) await rawRequest(server.url + route);
  await pause(3000);
  return totalMib(server);
}

export async function footprint(t, data) {
  const folder = await data.small();
  const pages = await scoped(async (inner) => capturePages(t, await launchStarPunk(inner, folder)));
  // The same address at each start, as in real use. A new one costs a write.
  const settings = { BASE_URL: 'https://blog.example/' };
  const [ours, bare] = [(inner) => launchStarPunk(inner, folder, settings), (inner) => launchBare(inner, pages)];
  const rows = [
    [
      'Idle memory (PSS, all processes)',
      'MiB',
      1.18,
      await interleaved(
        [alone(ours, (server) => idleMib(server, '/')), alone(bare, (server) => idleMib(server, '/home'))],
        3,
      ),
    ],
    [
      'Start to first 200',
      'ms',
      1.32,
      await interleaved(
        [ours, bare].map((launch) => alone(launch, ({ startMs }) => startMs)),
        15,
      ),
    ],
  ];
  for (const [measure, unit, limit, [value, baseline]] of rows) {
    report(
      measure,
      `${figure(value)} ${unit}, **${figure(value / baseline, 2)}** × bare (${figure(baseline)} ${unit})`,
      `at most ${limit} ×`,
      value / baseline <= limit,
    );
  }
}

export async function migration() {
  const slowest = (program) =>
    Math.max(
      ...program
        .logs()
        .filter(({ event }) => event === 'migration_complete')
        .map(({ duration_ms }) => duration_ms),
    );
  for (const [WORKERS, limit] of [
    ['1', 100],
    ['4', 500],
    ['10', 2000],
  ]) {
    const [ms] = await interleaved([alone((t) => startProgram(t, { WORKERS }), slowest)]);
    report(
      `Migration phase on an empty folder, slowest of ${WORKERS}`,
      `**${figure(ms)} ms**`,
      `under ${figure(limit)} ms`,
      ms < limit,
    );
  }
}
