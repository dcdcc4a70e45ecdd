import iconv from 'iconv-lite';
import { pageText } from '../../../base/http/outbound/page-text.js';
import { wideEncoding } from './encoding.js';

const DECLARED = /<\?xml[^<>]*encoding\s*=\s*["']([\w-]+)/i;
const SERVED = /charset\s*=\s*["']?([\w-]+)/i;

/**
 * Unicode shows in the bytes, so a label that claims it adds nothing. Otherwise the declaration goes before the header,
 * against the standard: the program that wrote the file knew, and a server says the same of all its files.
 */
export function feedText(body: Buffer, contentType: string): string {
  const wide = wideEncoding(body);
  if (wide) return iconv.decode(body, wide);
  const labels = [DECLARED.exec(body.toString('latin1', 0, 2000))?.[1], SERVED.exec(contentType)?.[1]];
  const label = labels.find((one) => one && !/^(utf|(us-)?ascii)/i.test(one) && iconv.encodingExists(one));
  return pageText({ body, headers: { 'content-type': label ? `text/xml; charset=${label}` : 'text/xml' } });
}
