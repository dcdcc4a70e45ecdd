import { randomInt } from 'node:crypto';
import anyAscii from 'any-ascii';
import { percentDecode } from '../../../base/http/urls.js';

const GENERATED_LENGTH = 50;
export const GIVEN_LENGTH = 200;

/** Apostrophes and invisible characters join what is around them; everything else parts words. */
const JOINERS = /['’ʼ`\p{Cf}\p{Variation_Selector}]|(?!\s)\p{Cc}/gu;

function randomLetters(count: number): string {
  return Array.from({ length: count }, () => randomInt(36).toString(36)).join('');
}

function cut(slug: string, max: number): string {
  const characters = [...slug];
  if (characters.length <= max) return slug;
  const boundary = characters.lastIndexOf('-', max);
  return characters.slice(0, boundary > 0 ? boundary : max).join('');
}

function hyphenate(text: string, word: RegExp): string {
  return (text.toLowerCase().replace(JOINERS, '').normalize('NFC').match(word) ?? []).join('-');
}

function transliterate(text: string): string {
  if (/^[ -~…]*$/.test(text)) return text;
  return (
    text
      .replace(JOINERS, '')
      // 10⁶ is not 106.
      .replace(/(?<=\d)(?=\p{No})|(?<=\p{No})(?=\d)/gu, ' ')
      .normalize('NFKC')
      .replace(/\p{M}/gu, '')
      .replace(/(?:(?=\p{L})[\p{Script=Latin}\p{Script=Cyrillic}\p{Script=Greek}])+/gu, anyAscii)
  );
}

/** An ASCII slug from a title or opening text. Scripts that do not transliterate readably give a random one. */
export function generateSlug(text: string): string {
  return cut(slugWords(text).join('-'), GENERATED_LENGTH) || `note-${randomLetters(8)}`;
}

export function slugWords(text: string): string[] {
  return hyphenate(transliterate(text.slice(0, 1000)), /[a-z\d]+/g).split('-');
}

/** Whether a generated slug, less the number that made it unique, says nothing that `words` do not. */
export function isSlugOf(slug: string, words: string[]): boolean {
  if (words.join('') === '') return /^note-[a-z\d]{8}$/.test(slug);
  return slug
    .replace(/-[2-9]$/, '')
    .split('-')
    .every((word) => words.includes(word));
}

/** An author's slug, in any script, as one clean path segment. Empty if nothing usable is left. */
export function cleanSlug(given: string): string {
  // One that was copied from an address bar is percent-encoded.
  return cut(hyphenate(percentDecode(given).slice(0, 2000), /[\p{L}\p{N}_][\p{L}\p{N}\p{M}_]*/gu), GIVEN_LENGTH);
}

/** The author's slug, else one made from `text`, numbered if it is taken. Call it under the write lock. */
export function chooseSlug(given: string | undefined, text: string, isTaken: (slug: string) => boolean): string {
  const own = cleanSlug(given ?? '');
  const base = own || generateSlug(text);
  let slug = base;
  for (let attempt = 2; isTaken(slug); attempt++) {
    // Counting on for ever would make the thousandth "Good morning" cost a thousand look-ups.
    const suffix = attempt <= 9 ? `-${attempt}` : `-${randomLetters(6)}`;
    slug = cut(base, (own ? GIVEN_LENGTH : GENERATED_LENGTH) - suffix.length) + suffix;
  }
  return slug;
}
