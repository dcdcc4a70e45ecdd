import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { pageText } from '../../../base/http/outbound/page-text.js';
import { wideEncoding } from './encoding.js';

const DECLARED = /<\?xml[^<>]*encoding\s*=\s*["']([\w-]+)/i;
const SERVED = /charset\s*=\s*["']?([\w-]+)/i;
/** Word's quotes and dashes, under numbers that Unicode gives to control characters. */
const WINDOWS_MARK = /&#(12[89]|1[345]\d);|[\x80-\x9f]/g;
const WINDOWS_MARKS = iconv.decode(Buffer.from(Array.from({ length: 32 }, (_, index) => 0x80 + index)), 'windows-1252');

/**
 * Unicode shows in the bytes, so a label that claims it adds nothing. Otherwise the declaration goes before the header,
 * against the standard: the program that wrote the file knew, and a server says the same of all its files.
 */
function decode(body: Buffer, contentType: string): string {
  const wide = wideEncoding(body);
  if (wide) return iconv.decode(body, wide);
  const declared = DECLARED.exec(body.toString('latin1', 0, 2000));
  const label = [declared?.[1], SERVED.exec(contentType)?.[1]].find(
    (one) => one && !/^(utf|(us-)?ascii)/i.test(one) && iconv.encodingExists(one),
  );
  // The declaration is kept from `pageText`, which would believe it.
  const start = declared ? declared.index + declared[0].length : 0;
  const headers = { 'content-type': label ? `text/xml; charset=${label}` : 'text/xml' };
  return body.toString('utf8', 0, start) + pageText({ body: body.subarray(start), headers });
}

/** A site may take its own UTF-8 for a Western code page, and encode it again. No other text turns back whole. */
function withoutSecondEncoding(text: string): string {
  if (!/[ÂÃâ][\x80-\xbf€]/.test(text)) return text;
  const asBytes = text.replace(/[^\0-\xff]/g, (mark) =>
    String.fromCharCode(WINDOWS_MARKS.includes(mark) ? 0x80 + WINDOWS_MARKS.indexOf(mark) : 0xff),
  );
  const bytes = Buffer.from(asBytes, 'latin1');
  return isUtf8(bytes) ? bytes.toString() : text;
}

export function feedText(body: Buffer, contentType: string): string {
  return withoutSecondEncoding(decode(body, contentType).trim()).replace(
    WINDOWS_MARK,
    (mark, code?: string) => WINDOWS_MARKS[(code ? Number(code) : mark.charCodeAt(0)) - 0x80] ?? mark,
  );
}
