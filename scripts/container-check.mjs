// Builds the image, starts it on an empty volume, posts a note and a photo, and reads them from a second container.
// It needs root and buildah, but no container engine. Usage: node scripts/container-check.mjs [BASE_IMAGE]
// Where no image registry can be reached, scripts/container-base.sh makes a base image.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, chownSync, existsSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import sharp from 'sharp';
import { defer } from '../test/support/cleanup.js';
import { tempFolder } from '../test/support/folders.js';
import { ENV_FOR_INSTALLING, freePort } from '../test/support/net.js';
import { startProvider } from '../test/support/provider.js';
import { waitFor } from '../test/support/wait.js';
import { root } from './fingerprint.mjs';

const IMAGE = 'localhost/starpunk';
const STORAGE = ['--storage-driver', 'vfs'];
const CHROOT = ['--isolation', 'chroot'];

const output = (program, ...args) => execFileSync(program, args, { encoding: 'utf8', stdio: 'pipe' }).trim();
const buildah = (...args) => output('buildah', ...STORAGE, ...args);

/** The machine's npm registry and certificate authority go in as secrets, which leave no trace in the image. */
function build(t, base) {
  const npmrc = join(tempFolder(t), 'npmrc');
  writeFileSync(npmrc, `registry=${output('npm', 'config', 'get', 'registry')}\n`);
  const ca = [output('npm', 'config', 'get', 'cafile'), process.env.NODE_EXTRA_CA_CERTS ?? ''].find(existsSync);
  const args = [
    ...['build', ...CHROOT, '--format', 'docker', '--tag', IMAGE, '--secret', `id=npmrc,src=${npmrc}`],
    ...(ca ? ['--secret', `id=ca,src=${ca}`] : []),
    ...(base ? ['--build-arg', `BASE_IMAGE=${base}`] : []),
  ];
  execFileSync('buildah', [...STORAGE, ...args, root], { env: ENV_FOR_INSTALLING, stdio: 'inherit' });
  return JSON.parse(buildah('inspect', '--type', 'image', IMAGE)).Docker.config;
}

function createContainer(t) {
  const container = buildah('from', '--pull-never', IMAGE);
  defer(t, () => buildah('rm', container));
  // Otherwise buildah would mount a folder of its own over ours.
  buildah('config', '--volume', '/data-', container);
  return container;
}

/** An engine gives a new volume the owner and mode that the folder has in the image. */
function createVolume(t, container) {
  const { uid, gid, mode } = statSync(join(buildah('mount', container), 'data'));
  const volume = tempFolder(t);
  chownSync(volume, uid, gid);
  chmodSync(volume, mode);
  return volume;
}

test('the image keeps a note across containers', async (t) => {
  const image = build(t, process.argv[2]);
  assert.deepEqual(image.Volumes, { '/data': {} });
  assert.ok(image.Env.includes('HOST=0.0.0.0'));

  const provider = await startProvider(t);
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  // A chroot shares the machine's network, so the server is kept on loopback.
  const settings = { HOST: '127.0.0.1', PORT: port, BASE_URL: url, ADMIN_ME: provider.me, DEV_MODE: true };
  const [first, second] = [createContainer(t), createContainer(t)];
  const volume = createVolume(t, first);
  const env = Object.entries(settings).flatMap((pair) => ['--env', pair.join('=')]);
  const runIn = (container, command) => [
    'run',
    ...CHROOT,
    '--volume',
    `${volume}:/data`,
    ...env,
    container,
    '--',
    ...command,
  ];
  const checkHealth = (container) => buildah(...runIn(container, image.Healthcheck.Test.slice(1)));

  async function start(container) {
    const args = [...STORAGE, ...runIn(container, [...image.Entrypoint, ...image.Cmd])];
    const child = spawn('buildah', args, { stdio: ['ignore', 'pipe', 'inherit'] });
    const exited = once(child, 'exit');
    defer(t, () => child.kill());
    let log = '';
    child.stdout.on('data', (text) => {
      log += text;
    });
    const line = await waitFor(
      () => /^.*"event":"ready".*(?=\n)/m.exec(log)?.[0],
      () => `the server: ${log}`,
    );
    // A chroot also shares process ids, so this is the process that an engine would signal.
    const { pid, workers } = JSON.parse(line);
    assert.ok(pid > 1);
    const stop = async () => {
      if (child.exitCode === null) process.kill(pid, 'SIGTERM');
      return (await exited)[0];
    };
    defer(t, stop);
    assert.equal(workers, 4);
    return stop;
  }

  const stopFirst = await start(first);
  assert.equal(checkHealth(first), '{"status":"healthy"}');
  const photo = await sharp({ create: { width: 64, height: 64, channels: 3, background: 'teal' } })
    .jpeg()
    .toBuffer();
  const body = new FormData();
  body.set('h', 'entry');
  body.set('content', 'Posted to a container');
  body.set('photo', new File([photo], 'teal.jpg', { type: 'image/jpeg' }));
  const headers = { authorization: `Bearer ${provider.issueToken()}` };
  const created = await fetch(`${url}/micropub`, { method: 'POST', headers, body });
  assert.equal(created.status, 201, await created.text());
  assert.equal(statSync(join(volume, 'starpunk.db')).uid, 1000);
  buildah(...runIn(first, ['starpunk', 'backup', '/data/site.tar.gz']));
  assert.equal(await stopFirst(), 0);
  assert.throws(() => checkHealth(first), { status: 1 });

  const stopSecond = await start(second);
  const page = await (await fetch(created.headers.get('location'))).text();
  assert.match(page, /Posted to a container/);
  for (const asset of [/\/static\/[^"]+\.css/, /\/media\/[\w.-]+/]) {
    assert.equal((await fetch(url + asset.exec(page)?.[0])).status, 200, String(asset));
  }
  assert.equal(await stopSecond(), 0);
  assert.match(buildah(...runIn(second, ['starpunk', 'restore', '/data/site.tar.gz'])), /^Restored/);
});
