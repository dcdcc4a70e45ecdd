import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { packagePath } from '../../dist/base/package.js';

/** StarPunk is built on these by decision. Each is listed with a folder where it does its job. */
const STACK = {
  fastify: 'base/http',
  '@fastify/cookie': 'program',
  'better-sqlite3': 'base/db',
  cheerio: 'protocols/webmention',
  undici: 'base/http/outbound',
  marked: 'core/notes/rendering',
  feed: 'pages/feeds',
};

for (const [name, folder] of Object.entries(STACK)) {
  test(`${name} is a dependency, and runs in ${folder}`, () => {
    assert.ok(name in JSON.parse(readFileSync(packagePath('package.json'), 'utf8')).dependencies);
    // What is compiled, because an import of types alone is gone from it.
    const root = packagePath(`dist/${folder}`);
    const files = readdirSync(root, { recursive: true }).filter((file) => file.endsWith('.js'));
    const loads = new RegExp(`(from |\\()'${name}(/[^']*)?'`);
    assert.ok(files.some((file) => loads.test(readFileSync(join(root, file), 'utf8'))));
  });
}
