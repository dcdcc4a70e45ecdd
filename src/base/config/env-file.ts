import { readFileSync } from 'node:fs';
import { codeOf, messageOf, UserError } from '../errors.js';
import { requirePackage } from '../package.js';

/** Windows editors and PowerShell write UTF-16, with or without a byte-order mark. */
function decode(bytes: Buffer): string {
  const bigEndian = bytes[0] === 0xfe || bytes[0] === 0;
  const littleEndian = bytes[0] === 0xff || bytes[1] === 0;
  return new TextDecoder(bigEndian ? 'utf-16be' : littleEndian ? 'utf-16le' : 'utf-8').decode(bytes);
}

/** The values in a `.env` file, or none where there is no such file. */
export function readEnvFile(path: string): Record<string, string> {
  let text: string;
  try {
    text = decode(readFileSync(path));
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return {};
    throw new UserError(`Cannot read ${path}: ${messageOf(error)}`);
  }
  const dotenv: typeof import('dotenv') = requirePackage('dotenv');
  const values = dotenv.parse(text);

  // dotenv passes over lines that it cannot read, which would leave a setting at its default unnoticed.
  const multiline = Object.values(values).filter((value) => value.includes('\n'));
  for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
    if (/^\s*(#|$|(export\s+)?[\w.-]+(\s*=|:\s))/.test(line)) continue;
    if (multiline.some((value) => value.includes(line.trim().replace(/["'`]$/, '')))) continue;
    throw new UserError(`Line ${index + 1} of ${path} is not of the form NAME=value. Mend it or start it with #.`);
  }
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name.toUpperCase(), value]));
}
