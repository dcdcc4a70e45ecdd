import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import test from 'node:test';
import { defer } from '../support/cleanup.js';
import { tempFolder } from '../support/folders.js';
import { mediaFiles, photo } from '../support/images.js';
import { created, startMicropub } from '../support/micropub.js';
import { freePort } from '../support/net.js';
import { signIn } from '../support/owner.js';
import { MAIN } from '../support/program.js';
import { waitFor } from '../support/wait.js';

// A kill leaves the kernel's cache alone, and a power cut does not. So this reads the order of the system calls.

const TRACED = '/^(p?writev?[0-9]*|f(data)?sync|rename.*|mkdir.*|ftruncate.*|copy_file_range|sendfile.*)$';

/** The server under strace, with every process that it starts. `calls()` stops it and gives what it did. */
async function startTraced(t, settings) {
  const [port, trace] = [await freePort(), join(tempFolder(t), 'trace')];
  const url = `http://127.0.0.1:${port}`;
  const DATA_DIR = join(realpathSync(tempFolder(t)), 'data');
  const env = { DATA_DIR, PORT: String(port), BASE_URL: url, DEV_MODE: 'true', WORKERS: '2', ...settings };
  const options = ['-f', '--seccomp-bpf', '-y', '-s', '20', '-e', `trace=${TRACED}`, '-o', trace];
  const child = spawn('strace', [...options, process.execPath, MAIN], {
    env: { PATH: process.env.PATH, ...env },
    cwd: dirname(trace),
    detached: true,
  });
  const closed = once(child, 'close');
  function signal(name) {
    if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, name);
    return closed;
  }
  defer(t, () => signal('SIGKILL'));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (text) => {
      output += text;
    });
  }
  await waitFor(
    () => output.includes('"ready"'),
    () => output,
  );
  return { url, env, output: () => output, calls: () => signal('SIGTERM').then(() => callsIn(trace)) };
}

/** The calls that succeeded. `began` and `ended` are line numbers, which differ where threads overlap. */
function callsIn(trace) {
  const [calls, unfinished] = [[], new Map()];
  for (const [ended, line] of readFileSync(trace, 'utf8').split('\n').entries()) {
    const [, thread, rest = ''] = /^(\d+) +(.*)/.exec(line) ?? [];
    const { began, text } = rest.startsWith('<...') ? unfinished.get(thread) : { began: ended, text: rest };
    if (rest.endsWith('<unfinished ...>')) unfinished.set(thread, { began, text });
    else if (/ = \d+$/.test(rest)) {
      const paths = [...text.matchAll(/"(\/[^"]*)"/g)].map(([, path]) => path);
      calls.push({ name: /^\w+/.exec(text)[0], file: /^\w+\(\d+<([^>]*)>/.exec(text)?.[1], paths, text, began, ended });
    }
  }
  return calls;
}

const isSync = ({ name }) => /sync$/.test(name);
const isWrite = (call) => call.file && !isSync(call);
const arrivalOf = (calls, path) =>
  calls.findLast(({ name, paths }) => /^(rename|mkdir)/.test(name) && paths.at(-1) === path);

function assertSynced(calls, files, after, before) {
  assert.ok(after, `nothing was seen to change ${files[0]}`);
  const isInTime = (call) => call.began > after.ended && call.ended < before.began;
  const isSynced = calls.some((call) => isSync(call) && files.includes(call.file) && isInTime(call));
  assert.ok(isSynced, `${files[0]} is not synced between ${after.text} and ${before.text}`);
}

/** The file's contents, its name, and the name of each new folder above it are on the disk when `moment` begins. */
function assertOnDisk(calls, path, moment) {
  const names = [path, arrivalOf(calls, path).paths[0]];
  assertSynced(
    calls,
    names,
    calls.findLast((call) => isWrite(call) && isEver(calls, call.file, path)),
    moment,
  );
  for (let entry = path; arrivalOf(calls, entry); entry = dirname(entry)) {
    assertSynced(calls, [dirname(entry)], arrivalOf(calls, entry), moment);
  }
}

/** Whether `file` is `path`, or was renamed until it became it. */
function isEver(calls, file, path) {
  const earlier = arrivalOf(calls, path)?.paths[0];
  return file === path || (earlier !== undefined && earlier !== path && isEver(calls, file, earlier));
}

const needsStrace = { skip: spawnSync('strace', ['true']).status !== 0 && 'needs strace' };

for (const [way, answer, post] of [
  [
    'Micropub',
    'HTTP/1.1 201',
    async ({ app }, bytes) =>
      created(
        await app.multipart([
          ['content', 'Look'],
          ['photo', bytes],
        ]),
      ),
  ],
  ['the media endpoint', 'HTTP/1.1 201', async ({ app }, bytes) => created(await app.upload(bytes))],
  [
    'the admin',
    'HTTP/1.1 303',
    async ({ site }, bytes) => (await signIn(site)).post('/admin/media', { file: new File([bytes], 'a.jpg') }),
  ],
]) {
  test(
    `a photo sent to ${way}: files, folders and the database's log are synced before the answer`,
    needsStrace,
    async (t) => {
      const owned = await startMicropub(t, {}, startTraced);
      const { DATA_DIR } = owned.site.env;
      await post(owned, await photo({ width: 2400, height: 1600 }));
      const calls = await owned.site.calls();
      const answered = calls.findLast(({ text }) => text.includes(`"${answer}`));
      const log = join(DATA_DIR, 'starpunk.db-wal');
      const logWrites = calls.filter((call) => isWrite(call) && call.file === log && call.began < answered.began);
      const files = mediaFiles(DATA_DIR).map((name) => join(DATA_DIR, 'media', name));
      assert.ok(files.length > 1, 'the photo and its smaller copies');

      for (const file of files) {
        // Before its row is written, so that no row can outlive its file.
        const rowWritten = logWrites.find(({ began }) => began > arrivalOf(calls, file).ended);
        assertOnDisk(calls, file, rowWritten);
      }
      assertSynced(calls, [log], logWrites.at(-1), answered);
      t.diagnostic(`${files.length} files, ${calls.filter(isSync).length} syncs`);
    },
  );
}
