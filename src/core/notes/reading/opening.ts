import { groupRuns, type Line, type Run, textOfRuns } from './lines.js';

const WORDS = new Intl.Segmenter('en', { granularity: 'word' });

export function lengthOf(lines: Line[]): number {
  return lines.reduce((sum, { runs }) => sum + textOfRuns(runs).length, 0);
}

/** The whole words that fit, also in a script that has no spaces. */
function firstWords(text: string, room: number): string {
  return text.slice(0, WORDS.segment(text.slice(0, room * 2 + 100)).containing(room)?.index);
}

/** A link is never cut, as it may be a tag, a handle or an address. */
function firstRuns(runs: Run[], room: number): Run[] {
  const kept: Run[] = [];
  for (const [, part] of groupRuns(runs, (run) => run.link ?? run)) {
    const left = room - textOfRuns(kept).length;
    const [first] = part;
    if (textOfRuns(part).length <= left) kept.push(...part);
    else return first && !first.link ? [...kept, { ...first, text: firstWords(first.text, left).trimEnd() }] : kept;
  }
  return kept;
}

/** The first lines, in at most `room` characters. One is cut, and ends in an ellipsis, only if too little precedes it. */
export function openingOf(lines: Line[], room: number): Line[] {
  const kept: Line[] = [];
  let left = room;
  for (const line of lines) {
    const length = lengthOf([line]);
    if (length > left) {
      const runs = left > room / 2 ? firstRuns(line.runs, left).filter(({ text }) => text) : [];
      return runs.length > 0 ? [...kept, { ...line, runs: [...runs, { text: '…', marks: [] }] }] : kept;
    }
    kept.push(line);
    left -= length;
  }
  return kept;
}
