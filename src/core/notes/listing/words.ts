import { UNSPACED } from '../../../base/text.js';
import { fold } from './folding.js';

/** A soft hyphen and the joiners of Indic scripts shape a word, and do not end it. */
const UNSEEN = '\\u00AD\\u200D\\u2060';
/** Unicode counts two apostrophes as letters. Most keyboards give `'` for them. */
const LETTER = '[^\\P{L}\\u02BB\\u02BC]|\\p{N}';
const SPACED = `\\p{Nd}|(?![${UNSPACED}])(?:${LETTER})`;

/**
 * A word, an emoji, or one character of a script that has no spaces. Searching for those characters as a phrase
 * finds a Chinese or Japanese word of any length, which FTS5's own tokenizers cannot.
 */
export const WORD = new RegExp(
  `(?=[\\p{L}\\p{Nl}\\p{No}])[${UNSPACED}][\\p{M}\\uFF9E\\uFF9F]*|\\p{Extended_Pictographic}|(?:${LETTER})(?:${SPACED}|[\\p{M}${UNSEEN}])*`,
  'gu',
);

export function wordsOf(text: string): string[] {
  if (/^[ -~]*$/.test(text)) return text.toLowerCase().match(/[a-z\d]+/g) ?? [];
  return (text.match(WORD) ?? []).map(fold).filter(Boolean);
}

/** Up to this length the index holds the starts of words, since so many words share each that FTS5 would be slow. */
export const INDEXED_START = 5;

/** How the index holds a start. No word has the mark. */
export function startToken(start: string): string {
  return `${start}·`;
}

/** A tag as one token, so that the index alone can find a word among the notes that have it. */
export function tagToken(key: string): string {
  return `·${Buffer.from(key).toString('hex')}`;
}

/** Words as a column of the index holds them: in their order, and then their starts. */
export function indexedText(words: string[]): string {
  const starts = new Set<string>();
  for (const word of words) {
    // From the longest down: a start that is there already has brought the shorter ones.
    for (let length = Math.min(word.length - 1, INDEXED_START); length > 0; length--) {
      const start = word.slice(0, length);
      if (starts.has(start)) break;
      if (!/[\uD800-\uDBFF]$/.test(start)) starts.add(start);
    }
  }
  return [...words, ...[...starts].map(startToken)].join(' ');
}
