import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import test from 'node:test';
import { configWarnings, parseConfig } from '../../../dist/base/config/config.js';
import { readEnvFile } from '../../../dist/base/config/env-file.js';
import { SETTINGS } from '../../../dist/base/config/table.js';
import { tempFolder } from '../../support/folders.js';
import { runCommand } from '../../support/program.js';

test('no setting is required', () => {
  const { BASE_URL, HOST, WORKERS, DATABASE_PATH, SESSION_SECURE, ADMIN_ME } = parseConfig({ ADMIN_ME: ' ' });
  assert.deepEqual(
    [BASE_URL, HOST, WORKERS, DATABASE_PATH, SESSION_SECURE, ADMIN_ME],
    ['http://localhost:8000/', '127.0.0.1', 2, resolve('data/starpunk.db'), false, undefined],
  );
});

test('values are brought into one form', () => {
  const config = parseConfig({
    BASE_URL: 'HTTPS://Blog.Example/b',
    ADMIN_ME: 'Me.Example',
    TRUST_PROXY: '10.0.0.0/8, ::1',
    TOKEN_ENDPOINT: 'x',
  });
  assert.deepEqual(
    [config.BASE_URL, config.SESSION_SECURE, config.ADMIN_ME, config.TRUST_PROXY],
    ['https://blog.example/b/', true, 'https://me.example/', ['10.0.0.0/8', '::1']],
  );
  assert.match(configWarnings(config).join(), /TOKEN_ENDPOINT.*discovered from ADMIN_ME/);
});

test('a bad value is named, with what is allowed', () => {
  const rows = {
    PORT: ['80a', '0', '1e3'],
    WORKERS: ['-1', '1.5'],
    BASE_URL: [
      'blog.example',
      'ftp://blog.example/',
      'https://blog.example/?a',
      'https://a:b@blog.example/',
      "https://blog.example/';",
    ],
    ADMIN_ME: [
      'http://me.example/',
      'https://me.example:8443/',
      'https://192.0.2.1/',
      'https://me.example/a/../b',
      'https://me.example/#a',
    ],
    DEV_MODE: ['maybe'],
    LOG_LEVEL: ['loud'],
    TRUST_PROXY: ['nginx', '0.0.0.0/0'],
    STARPUNK_PERF_SAMPLE_RATE: ['1.5', '0,5'],
  };
  for (const [name, values] of Object.entries(rows)) {
    for (const value of values) {
      assert.throws(
        () => parseConfig({ [name]: value }),
        ({ message }) => message.startsWith(`${name} is "${value}", but it must be `),
        value,
      );
    }
  }
});

test('.env reads the same however it was saved', (t) => {
  const path = join(tempFolder(t), '.env');
  const text = '# Mine\nPORT=8001\nexport DATA_DIR = "/srv/café"  # here\n';
  const utf16 = (content) => Buffer.from(content, 'utf16le');
  const files = [
    text,
    `\uFEFF${text}`,
    text.replaceAll('\n', '\r\n'),
    text.replace('PORT', 'port'),
    utf16(text),
    utf16(`\uFEFF${text}`),
    utf16(`\uFEFF${text}`).swap16(),
  ];
  for (const file of files) {
    writeFileSync(path, file);
    assert.deepEqual(readEnvFile(path), { PORT: '8001', DATA_DIR: '/srv/café' });
  }
  writeFileSync(path, Buffer.from(text, 'latin1'));
  assert.throws(() => parseConfig(readEnvFile(path)), /DATA_DIR.*UTF-8/);
  writeFileSync(path, 'PORT=1\nWORKERS 4\n');
  assert.throws(() => readEnvFile(path), /Line 2/);
});

test('the environment wins over .env, and a mistake is one line', async (t) => {
  const cwd = tempFolder(t);
  writeFileSync(join(cwd, '.env'), 'PORT=file\nWORKERS=file\n');
  const { code, stderr } = await runCommand([], { WORKERS: '1' }, { cwd });
  assert.deepEqual([code, stderr], [1, 'PORT is "file", but it must be a whole number from 1 to 65535.\n']);
});

test('the manual has every setting with its default', () => {
  const manual = readFileSync(new URL('../../../docs/hosting/settings.md', import.meta.url), 'utf8');
  for (const [name, { fallback }] of Object.entries(SETTINGS)) {
    assert.ok(manual.includes(`| \`${name}\` | ${fallback ? `\`${fallback}\`` : ''}`), name);
  }
});
