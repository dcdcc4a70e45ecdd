import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import test from 'node:test';
import { packagePath } from '../../dist/base/package.js';

test('npm test runs every test file, however deep it lies', () => {
  const { scripts } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));
  const patterns = scripts.test.split(' ').filter((word) => word.startsWith('test/'));
  const run = execFileSync('sh', ['-c', `ls ${patterns.join(' ')}`], { cwd: packagePath('.'), encoding: 'utf8' });
  const written = readdirSync(packagePath('test'), { recursive: true })
    .filter((name) => name.endsWith('.test.js') && !name.includes('node_modules'))
    .map((name) => `test/${name}`);
  assert.deepEqual(run.trim().split('\n').sort(), written.sort());
});
