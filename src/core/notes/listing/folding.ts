/** Accents of Latin, Greek and Cyrillic, and the optional vowel marks of Hebrew and Arabic. */
const ACCENTS = /[\u0300-\u036F]|[\u0591-\u05C7]|[\u064B-\u065F]|\u0670|\u0640|\p{Variation_Selector}|\p{Cf}/gu;

/** What the index holds, and the letters that it stands for. */
const ALIKE = {
  // Unicode does not decompose these.
  ...{ ss: 'ß', ae: 'æ', oe: 'œ', o: 'ø', l: 'ł', d: 'đð', th: 'þ', i: 'ı', h: 'ħ', σ: 'ς' },
  // Kaf, yeh, heh and alef, as Arabic, Persian, Urdu and Kurdish keyboards and hasty typists give them.
  '\u0643': '\u06A9\u06AA',
  '\u064A': '\u06CC\u0649\u06D2',
  '\u0647': '\u0629\u06BE\u06C1\u06C3\u06D5',
  '\u0627': '\u0671',
  // Some keyboards type these Malayalam and Bengali letters as a consonant, a virama and a joiner.
  ...{ ണ്: 'ൺ', ന്: 'ൻ', ര്: 'ർ', ല്: 'ൽ', ള്: 'ൾ', ക്: 'ൿ', ত্: 'ৎ' },
};
const PLAIN = new Map(Object.entries(ALIKE).flatMap(([plain, all]) => [...all].map((letter) => [letter, plain])));
const VARIANT = new RegExp(`[${[...PLAIN.keys()].join('')}]`, 'g');
const OTHER_DIGIT = /[^\P{Nd}\d]/gu;

/** Unicode keeps each script's digits together, from zero to nine. */
function plainDigit(digit: string): string {
  const code = digit.codePointAt(0) ?? 0;
  let zero = code;
  while (/\p{Nd}/u.test(String.fromCodePoint(zero - 1))) zero--;
  return String((code - zero) % 10);
}

/** A word as the index holds it: blind to case, accents, width and the keyboard that it was typed on. */
export function fold(word: string): string {
  if (/^[a-z\d]+$/i.test(word)) return word.toLowerCase();
  return word
    .normalize('NFKD')
    .toLowerCase()
    .replace(ACCENTS, '')
    .replace(VARIANT, (letter) => PLAIN.get(letter) ?? letter)
    .replace(OTHER_DIGIT, plainDigit)
    .replace(/[^a-z\d\u0080-\u{10FFFF}]/gu, '')
    .normalize('NFC');
}
