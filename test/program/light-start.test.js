import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import test from 'node:test';
import { promisify } from 'node:util';

const HEAVY = /node_modules\/(htmlparser2|cheerio|marked|undici|feed|sharp|nodemailer|web-push|diff)\//;

test('what a worker imports at its start holds no parser, renderer or client', async () => {
  const hook = `import { writeSync } from 'node:fs';
    export function load(url, context, next) { writeSync(1, url + '\\n'); return next(url, context); }`;
  const script = `(await import('node:module')).register(${JSON.stringify(`data:text/javascript,${encodeURIComponent(hook)}`)});
    await import(${JSON.stringify(new URL('../../dist/program/server.js', import.meta.url))});`;
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', script]);
  assert.match(stdout, /readers-router/);
  assert.doesNotMatch(stdout, HEAVY);
});
