import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { UserError } from '../../../base/errors.js';
import { oneLine } from '../../../base/text.js';
import { wideEncoding } from '../../../protocols/feeds/reading/encoding.js';
import { ADVICE } from '../advice.js';

export interface Detected {
  encoding: string;
  /** What the owner should know when the bytes left room for doubt. */
  doubt?: string;
}

const SAMPLE_BYTES = 1024 * 1024;
/** What other code pages turn into when they are read as windows-1252: runs of accents, symbols in words, gaps. */
const NOT_WESTERN = /[À-ÿ]{4}|(?<![a-z])[À-ÿ]{3}|[^\0-\x7f\s]{6}|\p{L}[¡£¥¦¨¬¯±³µ¶¸¹¼¾¿×÷ƒˆ˜]\p{L}|\uFFFD/u;

/** The same bytes, cut so that no UTF-8 character is split. */
async function* wholeCharacters(chunks: AsyncIterable<Buffer> | Iterable<Buffer>): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    const lead = bytes.subarray(-3).findLastIndex((byte) => byte >= 0xc0);
    const end = lead < 0 ? bytes.length : Math.max(bytes.length - 3, 0) + lead;
    rest = bytes.subarray(end);
    yield bytes.subarray(0, end);
  }
  if (rest.length > 0) yield rest;
}

function legacyEncoding(head: Buffer, sample: Buffer, chosen: string | undefined): Detected {
  const declared = /^\s*<\?xml[^>]*encoding=["']([\w-]+)/i.exec(head.toString('latin1', 0, 200))?.[1] ?? '';
  if (chosen) return { encoding: chosen };
  if (/^(iso-?8859-1|latin-?1|(us-)?ascii)$/i.test(declared)) return { encoding: 'windows-1252' };
  if (!/^utf/i.test(declared) && iconv.encodingExists(declared)) return { encoding: declared };

  const asUtf8 = sample.toString();
  const broken = asUtf8.split('\uFFFD').length - 1;
  if (asUtf8.replace(/[\0-\x7f\uFFFD]+/g, '').length > broken * 2 || head.toString('hex', 0, 3) === 'efbbbf') {
    return { encoding: 'utf8', doubt: 'It is UTF-8 with some damaged characters, which show as \uFFFD.' };
  }
  const western = iconv.decode(sample, 'windows-1252');
  const odd = western.search(NOT_WESTERN);
  if (odd < 0) {
    return {
      encoding: 'windows-1252',
      doubt: `It is not UTF-8, and was read as windows-1252 ${ADVICE.doubtEncoding.command}.`,
    };
  }
  throw new UserError(
    `It is not UTF-8, and its encoding cannot be told (near "${oneLine(western.slice(Math.max(odd - 15, 0), odd + 15))}"). ` +
      `Save it as UTF-8, or ${ADVICE.nameEncoding.command}, such as windows-1251 or shift_jis.`,
  );
}

/** Reads all of a file to tell its encoding. `chosen` applies only where the file is not Unicode. */
export async function detectEncoding(
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
  chosen?: string,
): Promise<Detected> {
  let head: Buffer | undefined;
  let isValid = true;
  const sample: Buffer[] = [];
  let sampled = 0;
  for await (const bytes of wholeCharacters(chunks)) {
    const wide = head ? undefined : wideEncoding(bytes);
    if (wide) return { encoding: wide };
    head ??= bytes;
    if (isAscii(bytes)) continue;
    isValid &&= isUtf8(bytes);
    if (sampled < SAMPLE_BYTES) sample.push(bytes);
    sampled += bytes.length;
  }
  return isValid || !head ? { encoding: 'utf8' } : legacyEncoding(head, Buffer.concat(sample), chosen);
}
