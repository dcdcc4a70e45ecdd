// What "follow" and "unfollow" share.

import { createReadStream, statSync } from 'node:fs';
import { codeOf, messageOf, UserError } from '../../base/errors.js';
import { oneLine } from '../../base/text.js';
import { nameOfSource, type Source } from '../../core/following/source.js';
import { exportedSource } from '../../operations/transfer/following/exported.js';
import type { Line, Unusable } from '../../operations/transfer/following/line.js';
import { readList } from '../../operations/transfer/following/reading.js';

/** Undefined unless `what` names a file. A pipe counts, and a folder that is called like a site does not. */
export async function listIn(what: string): Promise<Line[] | undefined> {
  if (/^https?:/i.test(what)) return undefined;
  try {
    const file = statSync(what, { throwIfNoEntry: false });
    if (!file && /\.(opml|csv)$|^\.*\//i.test(what)) throw new UserError('There is no such file.');
    if (!file || file.isDirectory()) return undefined;
    const lines = await readList(what, createReadStream(what));
    return lines.map((line) => ('place' in line ? { ...line, place: `${what}, ${line.place}` } : line));
  } catch (error) {
    throw /^E[A-Z]+$/.test(codeOf(error)) ? new UserError(`It could not be read: ${messageOf(error)}.`) : error;
  }
}

/** One argument that fails costs no other. */
export async function failuresOf(all: string[], work: (what: string) => Promise<Unusable[]>): Promise<Unusable[]> {
  const failures: Unusable[] = [];
  for (const what of all) {
    try {
      failures.push(...(await work(what)));
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      failures.push({ place: what, reason: error.message });
    }
  }
  return failures;
}

/** Other people's text must not reach a terminal with its control characters. */
export function sourceLine(source: Source): string {
  const [name, where] = [nameOfSource(source), source.handle || source.address];
  return oneLine(name === where ? where : `${name} (${where})`);
}

/** Gives the exit code. */
export function printFailures(failures: Unusable[]): number {
  for (const { place, reason } of failures) console.error(oneLine(`${place}: ${reason}`));
  return failures.length > 0 ? 1 : 0;
}

export function sourceJson(source: Source): object {
  return { ...exportedSource(source), state: source.state };
}
