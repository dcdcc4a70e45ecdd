import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { isAnotherWaiting, lockPhotos, tryLock } from '../../../dist/core/media/processing/locks.js';
import { canvas, photo } from '../../support/images.js';
import { signIn } from '../../support/owner.js';
import { workersOf } from '../../support/processes.js';
import { startProgram } from '../../support/program.js';
import { waitFor } from '../../support/wait.js';

function proc(pid, file) {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

test('photos are decoded in one process that comes and goes', { skip: process.platform !== 'linux' }, async (t) => {
  const program = await startProgram(t, { WORKERS: '2' });
  const owner = await signIn(program);
  const photoProcesses = () => workersOf(program).filter((pid) => proc(pid, 'cmdline').includes('media/processing'));
  const upload = async (bytes) => (await owner.post('/admin/media', { file: new File([bytes], 'a.jpg') })).status;
  const [small, large] = [await photo(), await canvas().resize(3000, 2000).png().toBuffer()];

  /** An upload, and the process that has just been started for it. */
  async function catchAtWork() {
    await waitFor(() => photoProcesses().length === 0);
    const status = upload(large).catch(() => 'broken off');
    const pid = await waitFor(() => photoProcesses()[0]);
    return { status, pid };
  }

  await t.test('a photo waits while another worker or command has the lock', async () => {
    const unlock = await lockPhotos(program.env);
    const status = upload(small);
    await waitFor(() => isAnotherWaiting(program.env));
    assert.deepEqual(photoProcesses(), []);
    unlock();
    assert.equal(await status, 303);
  });

  await t.test('there is never a second one, and no worker loads an image library', async () => {
    let most = 0;
    const watch = setInterval(() => {
      most = Math.max(most, photoProcesses().length);
    }, 10);
    const statuses = await Promise.all(Array.from({ length: 6 }, () => upload(small))).finally(() =>
      clearInterval(watch),
    );
    assert.deepEqual([statuses, most], [Array(6).fill(303), 1]);
    await waitFor(() => photoProcesses().length === 0);
    for (const pid of workersOf(program)) assert.doesNotMatch(proc(pid, 'maps'), /libvips/);
  });

  await t.test('a photo whose process is killed is tried again', async () => {
    const { status, pid } = await catchAtWork();
    process.kill(pid, 'SIGKILL');
    assert.equal(await status, 303);
  });

  await t.test('a killed worker leaves neither its process nor its lock', async () => {
    const { status, pid } = await catchAtWork();
    process.kill(Number(/^PPid:\s+(\d+)/m.exec(proc(pid, 'status'))[1]), 'SIGKILL');
    await status;
    await waitFor(() => !photoProcesses().includes(pid));
    (await waitFor(() => tryLock(program.env, 'photos')))();
    assert.equal(await waitFor(() => upload(small).catch(() => undefined)), 303);
  });
});
