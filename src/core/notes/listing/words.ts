const UNSPACED =
  '\\p{scx=Han}\\p{scx=Hiragana}\\p{scx=Katakana}\\p{sc=Hangul}\\p{sc=Thai}\\p{sc=Lao}\\p{sc=Khmer}\\p{sc=Myanmar}';

/**
 * A word, an emoji, or one character of a script that has no spaces. Searching for those characters as a phrase
 * finds a Chinese or Japanese word of any length, which FTS5's own tokenizers cannot.
 */
export const WORD = new RegExp(
  `(?=[\\p{L}\\p{N}])[${UNSPACED}][\\p{M}\\uFF9E\\uFF9F]*|\\p{Extended_Pictographic}|[\\p{L}\\p{N}](?:(?![${UNSPACED}])[\\p{L}\\p{N}]|\\p{M})*`,
  'gu',
);

/** Accents of Latin, Greek and Cyrillic, and the optional vowel marks of Hebrew and Arabic. */
const ACCENTS = /[\u0300-\u036F]|[\u0591-\u05C7]|[\u064B-\u065F]|\u0670|\u0640|\p{Variation_Selector}/gu;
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
