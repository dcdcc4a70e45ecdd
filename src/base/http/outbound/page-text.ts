import { isUtf8 } from 'node:buffer';
import { analyse } from 'chardet';
import { getEncoding } from 'encoding-sniffer/sniffer';
import iconv from 'iconv-lite';
import type { OutboundResponse } from './fetch.js';

const MULTIBYTE = /^(Shift_JIS|EUC-JP|EUC-KR|Big5|GB18030)$/;
const LATIN = /^(ISO-8859-[129]|windows-125[0247])$/;
/** Enough to guess by, and quick to. */
const SAMPLE_BYTES = 8000;

/** Text in another encoding is hardly ever UTF-8 by chance. A few broken characters, as where it was cut, may be. */
function isPlainlyUtf8(body: Buffer): boolean {
  if (isUtf8(body)) return body.some((byte) => byte > 0x7f);
  const text = body.toString();
  const count = (characters: RegExp): number => text.length - text.replace(characters, '').length;
  return count(/[\u0080-\uFFFC]+/g) > 4 * count(/\uFFFD+/g);
}

/** Undefined where a guess would be a gamble. */
function guessEncoding(body: Buffer): string | undefined {
  const stretches = body.toString('latin1').match(/[\x80-\xff][^<>]{0,60}/g) ?? [];
  const sample = stretches.join(' ').slice(0, SAMPLE_BYTES);
  const [{ name = '', confidence = 0 } = {}] = analyse(Buffer.from(sample, 'latin1'));
  if (MULTIBYTE.test(name) && confidence >= 90) return name;
  // Accented letters stand among plain ones. Other scripts come in runs.
  if (!/[\x80-\x9f\xa1-\xff]{4}/.test(sample)) return LATIN.test(name) && confidence >= 25 ? name : 'windows-1252';
  return confidence >= 20 && !MULTIBYTE.test(name) && !LATIN.test(name) ? name : undefined;
}

function encodingOf(body: Buffer, label: string | undefined): string {
  if (isPlainlyUtf8(body)) return 'utf-8';
  const isBroken = !isUtf8(body);
  // The sniffer does not know this one. It is all ASCII, with an escape before each stretch of Japanese.
  if (!isBroken && body.includes('\x1B$B')) return 'iso-2022-jp';
  const isCalledUtf8 = /^utf-?8$/i.test(label ?? '');
  return getEncoding(body, {
    // Many servers say UTF-8 of every file.
    transportLayerEncodingLabel: isCalledUtf8 && isBroken ? undefined : label,
    // A browser that meets the `<meta>` late starts over.
    maxBytes: isBroken ? body.length : undefined,
    defaultEncoding: (isBroken && !isCalledUtf8 && guessEncoding(body)) || 'utf-8',
  });
}

/**
 * A fetched page as text: by its byte-order mark, its Content-Type or its `<meta>`, and otherwise by its bytes. What
 * cannot be read becomes U+FFFD. Never call it inside `runGuarded`: the decoder loads its tables on first use, and
 * stays broken if that is cut off.
 */
export function pageText({ headers, body }: Pick<OutboundResponse, 'headers' | 'body'>): string {
  const encoding = encodingOf(body, /charset\s*=\s*["']?([\w-]+)/i.exec(String(headers['content-type']))?.[1]);
  try {
    return iconv.encodingExists(encoding) ? iconv.decode(body, encoding) : new TextDecoder(encoding).decode(body);
  } catch {
    // A label that browsers know and neither decoder does, such as x-user-defined.
    return body.toString();
  }
}
