import { UNSPACED } from '../../../base/text.js';

/** A soft hyphen and the joiners of Indic scripts shape a word, and do not end it. */
const UNSEEN = '\\u00AD\\u200D\\u2060';

/**
 * A word, an emoji, or one character of a script that has no spaces. Searching for those characters as a phrase
 * finds a Chinese or Japanese word of any length, which FTS5's own tokenizers cannot.
 */
export const WORD = new RegExp(
  `(?=[\\p{L}\\p{N}])[${UNSPACED}][\\p{M}\\uFF9E\\uFF9F]*|\\p{Extended_Pictographic}|[\\p{L}\\p{N}](?:(?![${UNSPACED}])[\\p{L}\\p{N}]|[\\p{M}${UNSEEN}])*`,
  'gu',
);

/** Accents of Latin, Greek and Cyrillic, and the optional vowel marks of Hebrew and Arabic. */
const ACCENTS = /[\u0300-\u036F]|[\u0591-\u05C7]|[\u064B-\u065F]|\u0670|\u0640|\p{Variation_Selector}|\p{Cf}/gu;
/** Letters that Unicode does not decompose. */
const PLAIN: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  þ: 'th',
  ı: 'i',
  ς: 'σ',
};

/** A word as the index holds it: blind to case, accents and width. */
export function fold(word: string): string {
  if (/^[a-z\d]+$/i.test(word)) return word.toLowerCase();
  return word
    .normalize('NFKD')
    .toLowerCase()
    .replace(ACCENTS, '')
    .replace(/[ßæœøłđðþıς]/g, (letter) => PLAIN[letter] ?? letter)
    .replace(/[^a-z\d\u0080-\u{10FFFF}]/gu, '')
    .normalize('NFC');
}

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
