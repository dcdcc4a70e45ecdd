// Installs the committed HEAD as a user would. It needs git and the npm registry, so `npm test` leaves it out.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { load } from 'cheerio';
import { tempFolder } from '../support/folders.js';
import { photo } from '../support/images.js';
import { created, startMicropub } from '../support/micropub.js';
import { ENV_FOR_INSTALLING } from '../support/net.js';
import { startProgram } from '../support/program.js';

const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));
// Without the settings that `npm run` adds, which would point the inner npm at this checkout.
const env = Object.fromEntries(Object.entries(ENV_FOR_INSTALLING).filter(([name]) => !/^npm_/.test(name)));
const sh = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });

function clone(t) {
  const folder = tempFolder(t);
  sh(folder, 'git', 'clone', '--quiet', CHECKOUT, '.');
  return folder;
}

const SOURCES = {
  'the npm pack tarball'(t) {
    const folder = clone(t);
    sh(folder, 'npm', 'ci', '--ignore-scripts');
    return join(folder, sh(folder, 'npm', 'pack', '--silent').trim());
  },
  'a git URL': (t) => `git+${pathToFileURL(clone(t))}`,
};

for (const [name, source] of Object.entries(SOURCES)) {
  test(`installed from ${name}, it starts, migrates, takes a post and serves it with its styles`, async (t) => {
    const home = tempFolder(t);
    writeFileSync(join(home, 'package.json'), '{}');
    sh(home, 'npm', 'install', source(t));
    const shipped = readdirSync(join(home, 'node_modules/starpunk')).filter((entry) => entry !== 'node_modules');
    assert.deepEqual(shipped.sort(), [
      'CHANGELOG.md',
      'README.md',
      'dist',
      'migrations',
      'package.json',
      'static',
      'views',
    ]);
    assert.match(sh(home, 'node_modules/.bin/starpunk', '--help'), /^Usage: starpunk/);

    const options = { main: join(home, 'node_modules/.bin/starpunk'), cwd: home };
    const { app } = await startMicropub(t, { WORKERS: '2' }, (_, settings) => startProgram(t, settings, options));
    const location = created(
      await app.multipart(Object.entries({ content: 'From the *package*', photo: await photo() })),
    );
    const $ = load(await (await fetch(location)).text());
    assert.equal($('.e-content em').text(), 'package');
    for (const [address, type] of [
      [$('link[rel=stylesheet]').attr('href'), /^text\/css/],
      ['/static/editor.js', /^text\/javascript/],
      [$('.u-photo').attr('src'), /^image\/jpeg/],
    ]) {
      assert.match((await fetch(new URL(address, location))).headers.get('content-type'), type);
    }
  });
}
