import { escapeHtml, shorten } from '../../base/text.js';
import { cardTitles } from '../../core/cards/markup.js';
import { linkedAddresses } from '../../core/notes/links.js';
import { fold } from '../../core/notes/listing/folding.js';
import { termsOf } from '../../core/notes/listing/search.js';
import { SIGN, type SignedName, signedNames } from '../../core/notes/listing/signed-names.js';
import { WORD } from '../../core/notes/listing/words.js';
import type { Note } from '../../core/notes/note.js';

const LEAD = 60;
const LENGTH = 260;
/** A match further into a very long note is not looked for: its result shows the opening. */
const SCANNED = 20_000;
const SCANNED_LINKS = 100;

function matchingNames(text: string, terms: string[][]): SignedName[] {
  const wanted = terms.flat().filter((word) => SIGN.test(word));
  return wanted.length > 0
    ? signedNames(text).filter(({ token }) => wanted.some((word) => token.startsWith(word)))
    : [];
}

/** Where the terms stand in a text. It reads no further than it is asked to. */
function* matchesIn(text: string, terms: string[][]): Generator<[number, number]> {
  const longest = Math.max(0, ...terms.map((parts) => parts.length));
  let recent: { word: string; start: number }[] = [];
  const names = matchingNames(text, terms);
  let reached = 0;
  for (const { 0: word, index } of text.matchAll(WORD)) {
    if (recent.push({ word: fold(word), start: index }) > longest) recent.shift();
    const term = terms.find((parts) =>
      parts.every((part, at) => {
        const other = recent.at(at - parts.length)?.word;
        return at === parts.length - 1 ? other?.startsWith(part) : other === part;
      }),
    );
    const name = (names[0]?.start ?? text.length) < index + word.length ? names.shift() : undefined;
    if (!term && !name) continue;
    const start = Math.min(term ? (recent.at(-term.length)?.start ?? index) : index, name?.start ?? index);
    const end = name?.end ?? index + word.length;
    yield [Math.max(start, reached), end];
    reached = end;
    if (term) recent = [];
  }
}

/** The note's text, and after it the card's title or the address that was found, if its text has no match to show. */
export function passageOf({ title, text: whole, html }: Pick<Note, 'title' | 'text' | 'html'>, query: string): string {
  const [text = '', folded] = whole.split('\n');
  // What was found may be in the fold too.
  if (folded !== undefined) return text;
  const terms = termsOf(query);
  const isMatch = (part: string): boolean => matchesIn(part, terms).next().done === false;
  const found = [...cardTitles(html), ...linkedAddresses(html).slice(0, SCANNED_LINKS)].find(isMatch);
  return !found || isMatch(`${title ?? ''} ${text.slice(0, SCANNED)}`)
    ? text
    : `${shorten(text, LENGTH / 2)} (${found})`;
}

/** HTML for the passage of `text` around the first match, with the query's words marked. */
export function highlight(text: string, query: string): string {
  const ranges: [number, number][] = [];
  for (const range of matchesIn(text.slice(0, SCANNED), termsOf(query))) {
    ranges.push(range);
    if (range[1] > (ranges[0]?.[0] ?? 0) + LENGTH) break;
  }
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
