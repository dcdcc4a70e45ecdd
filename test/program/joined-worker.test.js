import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import test from 'node:test';
import { packagePath } from '../../dist/base/package.js';
import { signIn } from '../support/owner.js';
import { startProgram } from '../support/program.js';

test("the file that a worker starts from needs no other of the program's, and only two packages", () => {
  const imported = readFileSync(packagePath('dist/worker/worker.js'), 'utf8').matchAll(/^import .*"(?!node:)(.+)";$/gm);
  assert.deepEqual([...imported].map(([, name]) => name).sort(), ['eta', 'lru-cache']);
});

test('a worker finds the files that were not joined: a language, and a task for its thread', async (t) => {
  const program = await startProgram(t, { WORKERS: '1' });
  const owner = await signIn(program);
  await owner.post('/admin/site', { name: 'Tee', language: 'de', timeZone: 'UTC' });
  const content = `${'*Slow* to [read](https://a.example/).\n\n'.repeat(5000)}\`\`\`js\nconst tea = 1;\n\`\`\``;
  assert.equal((await owner.post('/admin', { content, slug: 'long', action: 'publish' })).status, 303);
  const page = await (await fetch(`${program.url}/notes/long`)).text();
  assert.match(page, /<html lang="de".*hljs-keyword/s);
});
