import { TAG_JOINERS } from './tags.js';

/** An English or Turkish ending, which is no part of the word: `#cat's`, `#Ankara'da`. */
const ENDING = /(?:s|d|m|ll|re|ve|(?<=\p{L}{3}.)(?:[dt][ae]n?|y?[aeıuü]|[yn]i|n?[ıiuü]n|y?l[aeıiuü]))(?!\p{L})/u;
const JOINER = `(?:-|['’](?!${ENDING.source})|[${TAG_JOINERS.replace("'", '')}\\u00AD]|(?<=\\p{sc=Hebrew})"(?=\\p{sc=Hebrew}))`;
/** `C++`, `C++20`, `C#` and `R&D` are other subjects than `C` and `R`. */
const SIGNS = '(?:(?<=[#＃][a-z]{1,2})&[a-z]|(?<=[a-z])\\+\\+\\d*|(?<=[#＃][a-z])#)(?![\\p{L}\\p{N}+#])';

/** A hashtag as it is typed, for a pattern with the flags `iu`. */
export const HASHTAG = `[#＃](?=[\\p{N}_]*\\p{L})[\\p{L}\\p{N}_](?:[\\p{L}\\p{N}\\p{M}_\\u200C]|${JOINER}(?=[\\p{L}\\p{N}]))*(?:${SIGNS})?`;

/** Without its signs it would name something else: `C++`, `.NET`, `A*`, `$5 meals` or `Python 3.1`. */
const NEEDS_SIGNS =
  /[#*%\p{Sm}\p{Sc}]|^\.\p{L}|\w&\w|\p{L} ?\p{Extended_Pictographic}.*\p{L}|\p{N}[^\p{L}\p{N}_]+\p{N}/u;

/**
 * A tag as a hashtag that every service reads whole: `slow living` as `#SlowLiving`. Empty if none can stand for it.
 */
export function hashtagOf(tag: string): string {
  const name = tag.replace(/^[#＃]|['’ʼ\u00AD\u200D]|\p{Variation_Selector}/gu, '');
  if (NEEDS_SIGNS.test(name) || !/\p{L}/u.test(name)) return '';
  const words = name.match(/[\p{L}\p{N}\p{M}_\u200C]+/gu) ?? [];
  const capitalized = words.map((word) => word.replace(/^./u, (first) => first.toUpperCase()));
  return `#${(words.length > 1 ? capitalized : words).join('')}`;
}
