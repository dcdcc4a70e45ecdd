import assert from 'node:assert/strict';
import { test } from 'node:test';
import { isWebUrl } from '../../../dist/base/http/urls.js';

test('a host of endless length is no web address, though a path may be long', () => {
  const long = '語'.repeat(3000);
  for (const start of ['https://', 'HTTP:///', 'https://\\', 'https://\t/', 'https://a@']) {
    assert.equal(isWebUrl(`${start}${long}.example/`), false, start);
  }
  for (const start of ['/', '?', '#']) assert.equal(isWebUrl(`https://語.example${start}${long}`), true, start);
});
