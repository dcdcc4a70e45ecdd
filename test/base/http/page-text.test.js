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
    [`<!--${' '.repeat(1500)}--><meta charset="shift_jis">お茶`, 'shift_jis', 'text/html'],
    // Its server is mistaken.
    ['<meta charset="euc-kr">녹차', 'euc-kr', 'text/html; charset=utf-8'],
    ['“Café”', 'utf-8', 'text/html; charset=ISO-8859-1'],
    // Nothing declares it.
    ['<title>Café à Noël, “très” bon</title>', 'windows-1252', 'text/html'],
    ['<title>日本のお茶について考えたこと</title>', 'euc-jp', 'text/html'],
    ['<title>Чай и его история в России, от начала до наших дней</title>', 'windows-1251', 'text/html'],
  ];
  for (const [text, encoding, type] of rows) {
    assert.equal(pageText({ headers: { 'content-type': type }, body: iconv.encode(text, encoding) }), text, type);
  }
});

test('what cannot be decoded is marked, and spoils nothing else', () => {
  const read = (type, ...parts) => pageText({ headers: { 'content-type': type }, body: Buffer.concat(parts) });
  assert.equal(read('text/html', Buffer.from('お茶をどうぞ').subarray(0, -1)), 'お茶をどう\uFFFD');
  assert.equal(read('text/html; charset=utf-8', Buffer.from('é'), Buffer.from([0xe9])), 'é\uFFFD');
  assert.match(read('text/html', iconv.encode('お茶の話', 'shift_jis')), /\uFFFD/);
  assert.equal(read('text/html; charset=iso-2022-jp', Buffer.from('\x1b$B$*Cc\x1b(B')), 'お茶');
});
