import { escapeHtml } from '../../base/text.js';
import { termsOf } from '../../core/notes/listing/search.js';
import { fold, WORD } from '../../core/notes/listing/words.js';

const LEAD = 60;
const LENGTH = 260;
/** A match further into a very long note is not looked for: its result shows the opening. */
const SCANNED = 20_000;

function matchesIn(text: string, terms: string[][]): [number, number][] {
  const words = [...text.matchAll(WORD)].map(({ 0: word, index }) => ({
    word: fold(word),
    start: index,
    end: index + word.length,
  }));
  const ranges: [number, number][] = [];
  for (const [index, { start }] of words.entries()) {
    const term = terms.find((parts) => parts.every((part, offset) => words[index + offset]?.word === part));
    const end = term && words[index + term.length - 1]?.end;
    if (end && start >= (ranges.at(-1)?.[1] ?? 0)) ranges.push([start, end]);
  }
  return ranges;
}

/** HTML for the passage of `text` around the first match, with the query's words marked. */
export function highlight(text: string, query: string): string {
  const ranges = matchesIn(text.slice(0, SCANNED), termsOf(query));
  const first = ranges[0]?.[0] ?? 0;
  const space = text.indexOf(' ', first - LEAD);
  const from = text.length <= LENGTH || first <= LEAD ? 0 : space >= 0 && space < first ? space + 1 : first - LEAD;
  const lastSpace = text.lastIndexOf(' ', from + LENGTH);
  const until = text.length > from + LENGTH && lastSpace > from + LENGTH - LEAD ? lastSpace : from + LENGTH;

  let html = from > 0 ? '…' : '';
  let at = from;
  for (const [start, end] of ranges.filter(([, end]) => end <= until)) {
    html += `${escapeHtml(text.slice(at, start))}<mark>${escapeHtml(text.slice(start, end))}</mark>`;
    at = end;
  }
  return html + escapeHtml(text.slice(at, until)) + (until < text.length ? '…' : '');
}
