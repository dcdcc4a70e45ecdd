import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import test from 'node:test';

test('a log line is one line of JSON, with nothing in it that a terminal would obey', () => {
  const text = 'a\r\n\u001b[2J\u009b2J';
  const script = `import { createLog } from '${new URL('../../dist/base/log.js', import.meta.url)}';
    createLog('info').info({ agent: ${JSON.stringify(text)} }, ${JSON.stringify(text)})`;
  const { agent, msg } = JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', script]));
  assert.deepEqual([agent, msg], Array(2).fill('a\r\n\uFFFD[2J\uFFFD2J'));
});
