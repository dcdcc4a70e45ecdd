import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { JOBS } from '../../dist/program/jobs.js';
import { survivesFullDisk } from '../faults/full-disk.js';
import { survivesKills } from '../faults/kills.js';
import { runMixedLoad } from '../faults/mixed-load.js';
import { defer } from '../support/cleanup.js';
import { tempFolder } from '../support/folders.js';
import { startMicropub } from '../support/micropub.js';
import { startPeer } from '../support/peer.js';
import { memoryOf, workersOf } from '../support/processes.js';
import { startProgram } from '../support/program.js';
import { startOtherSites } from './other-sites.js';

const seed = Number(process.env.SEED ?? 2);
const MINUTE = 60_000;
/** Left alone, a heap swells and shrinks by 20 MiB over minutes, which would pass for growth or hide it. */
const COLLECTING = '--expose-gc --import=data:text/javascript,setInterval(gc,10000).unref()';

test('200 kills lose nothing', { timeout: 20 * MINUTE }, (t) => survivesKills(t, { kills: 200, seed }));

test('a file system that is really full', async (t) => {
  const folder = tempFolder(t);
  if (spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=16m', 'tmpfs', folder]).status !== 0)
    return t.skip('needs root, to mount a tmpfs');
  defer(t, () => execFileSync('umount', [folder]));
  const ballast = join(folder, 'ballast');
  await survivesFullDisk(await startMicropub(t, { WORKERS: '2', DATA_DIR: join(folder, 'data') }, startProgram), {
    fill: () => assert.throws(() => writeFileSync(ballast, Buffer.alloc(17 << 20)), { code: 'ENOSPC' }),
    free: () => rmSync(ballast),
  });
});

test('five minutes of mixed load: no 5xx, flat memory and file descriptors', { timeout: 10 * MINUTE }, async (t) => {
  const peer = await startPeer(t);
  const settings = {
    WORKERS: '2',
    NODE_OPTIONS: COLLECTING,
    FEDIVERSE_USERNAME: 'ada',
    WEBSUB_HUB: `${peer.url}/hub`,
    BACKUP_INTERVAL: '60',
  };
  const owned = await startMicropub(t, settings, startProgram);
  const pids = [owned.site.child.pid, ...workersOf(owned.site)];
  const others = await startOtherSites(t, owned, peer);
  const total = (measure) => pids.reduce((sum, pid) => sum + measure(pid), 0);
  const samples = [];
  const sampler = setInterval(() => {
    samples.push({
      // Not PSS: that rises when another program that shares Node's code exits.
      mib: total((pid) => memoryOf(pid, 'status', 'RssAnon')) / 2 ** 20,
      fds: total((pid) => readdirSync(`/proc/${pid}/fd`).length),
    });
  }, 2000);
  defer(t, () => clearInterval(sampler));
  const end = Date.now() + 5 * MINUTE;
  const { requests, notes } = await runMixedLoad(owned, { seed, goesOn: () => Date.now() < end, more: others.actions });
  others.assertAllRan(Object.keys(JOBS));

  const medians = (name) =>
    [0, 1, 2, 3, 4].map((minute) =>
      Math.round(
        samples
          .slice(minute * 30, minute * 30 + 30)
          .map((sample) => sample[name])
          .sort((a, b) => a - b)[14],
      ),
    );
  const [mib, fds] = [medians('mib'), medians('fds')];
  t.diagnostic(
    `${requests} requests, ${notes} notes; by minute, private memory in MiB: ${mib.join(' ')}; descriptors: ${fds.join(' ')}`,
  );
  // The first two minutes are for heaps and caches to reach their size.
  assert.ok(mib[4] <= mib[2] * 1.1, 'memory grows');
  assert.ok(fds[4] <= fds[2] + 10, 'file descriptors grow');
});
