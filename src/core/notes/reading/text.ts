// A note as one line of plain text, for titles, descriptions, slugs and search.
import { oneLine } from '../../../base/text.js';
import { type Line, type Run, textOfRuns, withTildes } from './lines.js';
import { type Reading, readHtml } from './read.js';

/** Goes through each struck character of a note's `text`. Search ignores it, and no excerpt can cut it off. */
export const STROKE = '\u0336';

const isStruck = ({ marks }: Run): boolean => marks.includes('struck');

function joined(lines: Line[], choose: (runs: Run[]) => Run[]): string {
  let text = '';
  let isQuoting = false;
  for (const { runs, marker, quotes } of lines) {
    const words = textOfRuns(choose(runs.filter(({ marks }) => !marks.includes('reference')))).trim();
    if (!words) continue;
    // Without its marks, a quotation would pass for the author's own view.
    const gap = quotes > 0 === isQuoting ? ' ' : isQuoting ? '” ' : ' “';
    isQuoting = quotes > 0;
    text += gap + marker.replaceAll('•', '').trimStart() + words;
  }
  return oneLine(isQuoting ? `${text}”` : text);
}

/** What a note says, without its footnotes and the words that it takes back, unless they are all that it has. */
export function gistOf(lines: Line[]): string {
  const main = lines.filter(({ role }) => role !== 'footnote');
  return joined(main, (runs) => runs.filter((run) => !isStruck(run))) || joined(main, withTildes);
}

function allWords({ lines, media }: Reading['folded']): string {
  const stroked = (run: Run): Run => ({ ...run, text: run.text.replace(/[\p{L}\p{N}]\p{M}*/gu, `$&${STROKE}`) });
  const words = joined(lines, (runs) => runs.map((run) => (isStruck(run) ? stroked(run) : run)));
  return oneLine([words, ...media.map(({ alt }) => alt)].join(' '));
}

/** All that search should find, as `Note.text` holds it: one line, and on a second what is folded. */
export function searchText(readings: Reading[]): string {
  const parts = [readings, readings.map(({ folded }) => folded)];
  return parts
    .map((part) => oneLine(part.map(allWords).join(' ')))
    .join('\n')
    .trimEnd();
}

/** What any piece of HTML says, on one line. */
export function textOfHtml(html: string): string {
  return joined(readHtml(html).lines, withTildes);
}
