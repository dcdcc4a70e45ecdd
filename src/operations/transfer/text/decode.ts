import iconv from 'iconv-lite';
import { UserError } from '../../../base/errors.js';
import { collect } from '../../../base/http/body.js';
import { sizeInWords } from '../../../base/quantities.js';
import { wideEncoding } from '../../../protocols/feeds/reading/encoding.js';
import type { ArchiveFile } from '../archive/archive.js';
import { MAX_DOCUMENT_BYTES, MAX_POST_BYTES } from '../limits.js';
import type { Report } from '../report.js';
import { detectEncoding } from './encoding.js';

interface Decoding {
  report: Report;
  encoding?: string;
}

export function checkSize({ size }: ArchiveFile, limit: number): void {
  if (size > limit) throw new UserError(`The file is larger than the limit of ${sizeInWords(limit)}.`);
}

/** A file of many posts, piece by piece and without its byte-order mark. */
export async function* streamText({ report, encoding }: Decoding, file: ArchiveFile): AsyncGenerator<string> {
  checkSize(file, MAX_DOCUMENT_BYTES);
  const detected = await detectEncoding(file.read(), encoding);
  if (detected.doubt) report.warn({ file: file.path }, detected.doubt);
  const decoder = iconv.getDecoder(detected.encoding as iconv.Encoding);
  for await (const chunk of file.read()) yield decoder.write(chunk);
  yield decoder.end() ?? '';
}

/** A file whole, with Unix line ends. */
export async function readText(
  { report, encoding }: Decoding,
  file: ArchiveFile,
  limit = MAX_POST_BYTES,
): Promise<string> {
  checkSize(file, limit);
  const bytes = await collect(file.read());
  const detected = await detectEncoding([bytes], encoding);
  if (detected.doubt) report.warn({ file: file.path }, detected.doubt);
  return iconv.decode(bytes, detected.encoding).replace(/\r+\n?/g, unixLineEnds);
}

function unixLineEnds(ends: string): string {
  // A file converted twice has CR CR LF for one line end; an old Mac file has a CR for each.
  return ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length);
}

/** The opening of a file, good enough to look for ASCII in. */
export async function peekText(file: ArchiveFile): Promise<string> {
  for await (const chunk of file.read()) return iconv.decode(chunk, wideEncoding(chunk) ?? 'utf8');
  return '';
}
