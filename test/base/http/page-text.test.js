import assert from 'node:assert/strict';
import { test } from 'node:test';
import iconv from 'iconv-lite';
import { pageText } from '../../../dist/base/http/outbound/page-text.js';

test('a fetched page is decoded as it declares itself', () => {
  const rows = [
    ['“Café”', 'windows-1252', 'text/html; charset=ISO-8859-1'],
    ['<meta charset="shift_jis">お茶', 'shift_jis', 'text/html'],
    ['<meta charset="shift_jis">お茶', 'utf-8', 'text/html; charset="utf-8"'],
    ['お茶', 'utf-16', 'text/html; charset=utf-8'],
    ['お茶 🍵', 'utf-8', undefined],
    ['お茶', 'utf-8', 'text/html; charset=nonsense'],
    ['お茶', 'utf-8', 'text/html; charset=x-user-defined'],
  ];
  for (const [text, encoding, type] of rows) {
    assert.equal(pageText({ headers: { 'content-type': type }, body: iconv.encode(text, encoding) }), text, type);
  }
});
