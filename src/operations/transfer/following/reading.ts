import { basename } from 'node:path';
import iconv from 'iconv-lite';
import { InvalidInput, TooLarge, UserError } from '../../../base/errors.js';
import { collect, limited } from '../../../base/http/body.js';
import { sizeInWords } from '../../../base/quantities.js';
import { detectEncoding } from '../text/encoding.js';
import { notFollows, readCsv } from './csv.js';
import type { Line } from './line.js';
import { readOpml } from './opml.js';

const MAX_BYTES = 5 * 2 ** 20;
/** Bounds the time for which a worker reads and stores a list. */
const MAX_ENTRIES = 10_000;

function refuse(message: string): never {
  throw new InvalidInput('list', message);
}

async function textOf(chunks: AsyncIterable<Buffer>): Promise<string> {
  const tooLarge = (): Error => new TooLarge('list', `A list can have at most ${sizeInWords(MAX_BYTES)}.`);
  const bytes = await collect(limited(chunks, MAX_BYTES, tooLarge));
  if (/^(504b0304|1f8b)/.test(bytes.toString('hex', 0, 4))) {
    refuse('This is an archive or a workbook. Unpack it, or save it as CSV, and take the .opml or .csv file.');
  }
  const { encoding } = await detectEncoding([bytes]).catch((error) => {
    if (error instanceof UserError) refuse('This is not text in UTF-8. Save the list as UTF-8, and try again.');
    throw error;
  });
  return iconv.decode(bytes, encoding).replace(/\r+\n?/g, '\n');
}

/** OPML or Mastodon's CSV, whatever the file is called. One that is of no use at all is refused. */
export async function readList(name: string, chunks: AsyncIterable<Buffer>): Promise<Line[]> {
  const text = await textOf(chunks);
  const isOpml = /<(opml|outline)[\s>]/i.test(text);
  if (text.split(isOpml ? /<outline/i : /\n(?=.)/, MAX_ENTRIES + 2).length > MAX_ENTRIES + 1) {
    refuse(`A list can have at most ${MAX_ENTRIES.toLocaleString('en')} entries. Split this one.`);
  }
  // Mastodon's list of blocks differs from an old list of follows only by its name.
  if (!isOpml && /^(block|mute|muting)/i.test(basename(name))) throw notFollows();
  const lines = isOpml ? readOpml(text) : readCsv(text);
  if (isOpml ? lines.length > 0 : lines.some((line) => 'source' in line)) return lines;
  return refuse("No feed or account is in this file. Take a feed reader's OPML, or Mastodon's following_accounts.csv.");
}
