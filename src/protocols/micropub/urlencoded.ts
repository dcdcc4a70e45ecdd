import { InvalidInput, TooLarge } from '../../base/errors.js';
import { decodeText } from '../../base/http/body.js';
import { MAX_FIELDS } from './limits.js';

export type Field = [name: string, value: string];

const [PERCENT, PLUS, SPACE] = [0x25, 0x2b, 0x20];

/** `escaped` holds one byte in each character. A percent sign that begins no escape stands for itself. */
function unescapeField(escaped: string, charset: string | undefined): string | undefined {
  if (/^[\w.~*-]*$/.test(escaped)) return escaped;
  const bytes = Buffer.from(escaped, 'latin1');
  let length = 0;
  for (let at = 0; at < escaped.length; at++) {
    const byte = escaped.charCodeAt(at);
    const digits = byte === PERCENT ? escaped.slice(at + 1, at + 3) : '';
    if (digits && /^[\da-f]{2}$/i.test(digits)) {
      bytes[length++] = Number.parseInt(digits, 16);
      at += 2;
    } else bytes[length++] = byte === PLUS ? SPACE : byte;
  }
  return decodeText(bytes.subarray(0, length), charset);
}

/** Unlike URLSearchParams, it heeds the charset and refuses bytes that are not valid in it. */
export function parseUrlencoded(body: Buffer, charset?: string): Field[] {
  // A line break at the very end is from the file or the shell that the body came out of.
  const pairs = body
    .toString('latin1')
    .replace(/\r?\n$/, '')
    .split('&', MAX_FIELDS + 1);
  if (pairs.length > MAX_FIELDS) throw new TooLarge('body', `A request can have at most ${MAX_FIELDS} fields.`);
  return pairs.map((pair) => {
    const equals = pair.includes('=') ? pair.indexOf('=') : pair.length;
    const name = unescapeField(pair.slice(0, equals), charset);
    if (name === undefined) throw new InvalidInput('body', 'The name of a field is not valid text. Send UTF-8.');
    const value = unescapeField(pair.slice(equals + 1), charset);
    if (value === undefined) throw new InvalidInput(name, `"${name}" is not valid text. Send it as UTF-8.`);
    return [name, value];
  });
}
