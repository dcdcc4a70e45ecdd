// LIBRARY_MB=200 tries it small. At full size it needs 6 GB of disk, and the store keeps 2 GB in memory.
import assert from 'node:assert/strict';
import { fork, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseConfig } from '../../dist/base/config/config.js';
import { isBackingUp } from '../../dist/operations/backups/state.js';
import { makeKeyPair } from '../../dist/operations/backups/store/recovery-key.js';
import { isUploading, uploadStateFile } from '../../dist/operations/backups/store/state.js';
import { defer } from '../support/cleanup.js';
import { tempFolder } from '../support/folders.js';
import { signIn } from '../support/owner.js';
import { memoryOf } from '../support/processes.js';
import { MAIN } from '../support/program.js';
import { waitFor } from '../support/wait.js';
import { launchWritable } from './fixtures.js';
import { totalMib } from './footprint.js';
import { figure, interleaved, MIB, median, ROUNDS, report, run, timed, wrk } from './tools.js';

const LIBRARY_MB = Number(process.env.LIBRARY_MB ?? 2048);
/** A photo and its smaller copies. */
const PHOTO_BYTES = [3_000_000, 400_000, 150_000, 40_000];
const HOUR_MS = 3_600_000;

export function fillLibrary(folder, megabytes = LIBRARY_MB) {
  const sizes = [Math.min(100, megabytes / 2) * MIB];
  for (let total = sizes[0]; total < megabytes * MIB; total += sizes.at(-1)) sizes.push(PHOTO_BYTES[sizes.length % 4]);
  mkdirSync(folder, { recursive: true });
  for (const [index, size] of sizes.entries()) writeFileSync(join(folder, `file${index}.jpg`), randomBytes(size));
  return sizes.length;
}

export async function launchStore(t) {
  const child = fork(fileURLToPath(new URL('store.js', import.meta.url)), { detached: true });
  defer(t, () => child.kill());
  const answer = async () => (await once(child, 'message'))[0];
  return { env: await answer(), written: () => child.send('written') && answer() };
}

/** How long `work` takes, and the most that `sample` gives meanwhile. */
export async function watch(sample, work) {
  let mib = 0;
  const sampler = setInterval(() => {
    try {
      mib = Math.max(mib, sample());
    } catch {
      // The process has just ended.
    }
  }, 100);
  const ms = await timed(work).finally(() => clearInterval(sampler));
  return { mib, seconds: ms / 1000 };
}

async function restore(t, env, recoveryKey) {
  const DATA_DIR = tempFolder(t);
  const options = { env: { ...env, DATA_DIR }, cwd: DATA_DIR, stdio: ['pipe', 'ignore', 'ignore'] };
  const child = spawn(process.execPath, [MAIN, 'restore', env.BACKUP_S3_URL], options);
  child.stdin.end(recoveryKey);
  const used = await watch(
    () => memoryOf(child.pid, 'smaps_rollup', 'Pss') / MIB,
    async () => assert.deepEqual(await once(child, 'exit'), [0, null]),
  );
  return { ...used, mediaDir: join(DATA_DIR, 'media') };
}

export async function offsite(t, data) {
  const [store, { recipient, recoveryKey }] = [await launchStore(t), await makeKeyPair()];
  const site = await launchWritable(t, await data.small(), { ...store.env, BACKUP_RECIPIENT: recipient });
  const config = parseConfig(site.env);
  const library = `${figure(LIBRARY_MB)} MB in ${figure(fillLibrary(config.mediaDir))} files`;
  const owner = await signIn(site);
  await owner.text('/admin/backups');
  const readersRate = () => wrk(site.url);
  // Sampling the memory costs the readers something too, so it goes on for both of the rates that are compared.
  let usualRate;
  await watch(
    () => totalMib(site),
    async () => {
      [usualRate] = await interleaved([readersRate]);
    },
  );
  const usualMib = totalMib(site);

  const rates = [];
  async function backUp(rounds = 0) {
    await owner.post('/admin/backups');
    await waitFor(() => !isBackingUp(config), 'the backup', HOUR_MS);
    if (rounds > 0) await waitFor(() => uploadStateFile.read(config)?.progress, 'the upload to begin');
    for (let round = 0; round < rounds; round++) {
      const rate = await readersRate();
      if (isUploading(config)) rates.push(rate);
    }
    await waitFor(() => !isUploading(config), 'the upload', HOUR_MS);
    assert.equal(uploadStateFile.read(config).failure, undefined);
  }
  const up = await watch(
    () => totalMib(site) - usualMib,
    () => backUp(ROUNDS),
  );
  const reportMemory = (what, { mib, seconds }) =>
    report(what, `**${figure(mib)} MiB**, in ${figure(seconds)} s`, 'under 100 MiB', mib < 100);
  reportMemory(`Extra memory while ${library} are backed up and sent to a store`, up);
  const share = median(rates) / usualRate;
  report("Readers' rate during that upload", `**${figure(share, 2)}** × their usual`, 'at least 0.7 ×', share >= 0.7);

  await store.written();
  await site.post();
  await backUp();
  const written = await store.written();
  const media = written.filter(({ line }) => line.includes('/media/')).length;
  const mb = written.reduce((sum, { size }) => sum + size / MIB, 0);
  report('The next backup sends', `${figure(mb, 1)} MB, with **${media}** media files`, 'no media', media === 0);

  const back = await restore(t, store.env, recoveryKey);
  await run('diff', ['--recursive', '--exclude=.*', config.mediaDir, back.mediaDir]);
  reportMemory('All the memory of `restore URL`, which gets every byte back', back);
}
