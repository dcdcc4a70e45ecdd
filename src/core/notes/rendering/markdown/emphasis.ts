import { type MarkedExtension, Tokenizer } from 'marked';
import markedCjkFriendly from 'marked-cjk-friendly';
import { UNSPACED } from '../../../../base/text.js';
import { NO_MARK } from './as-typed.js';

const { emStrong: cjkEmStrong, del: cjkDel } = markedCjkFriendly().tokenizer ?? {};
const CJK = /[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{scx=Hangul}\uFF00-\uFFEF]/u;
const STARTS_IN_WORD = new RegExp(`^(?![${UNSPACED}])[\\p{L}\\p{N}\\p{M}]`, 'u');

/** The extension replaces marked's rules, so other text is kept away from it. */
const isNearCjk = (before: string, source: string): boolean => CJK.test(before) || CJK.test(source.slice(0, 1000));

/** Stars that open inside a word are part of it, as in `a*b*c` or `Leser*innen`, unless they clearly mark a part. */
function isPartOfWord(before: string, stars: string, text: string, after: string): boolean {
  // `苹果*3，梨*2` counts, where `共*3*个` stresses.
  if (stars === '*' && /\p{L}/u.test(before) && /^\d+\D/.test(text) && /[*，、]/.test(text)) return true;
  // Of `bulls***ty`, marked takes one star for the mark and two for text.
  if (!STARTS_IN_WORD.test(before) || !STARTS_IN_WORD.test(text.replace(/^\*+/, ''))) return false;
  const endsInWord = STARTS_IN_WORD.test(after);
  return stars === '*' ? endsInWord || /[^\p{L}\p{M}]/u.test(text) : endsInWord && /\s/.test(text);
}

/** Emphasis that works beside CJK punctuation, and leaves ranges and the stars in a word as they were typed. */
export const emphasis: MarkedExtension = {
  tokenizer: {
    emStrong(source, masked, before = '') {
      const marks = /^(?:\*+|_+)/.exec(source)?.[0];
      if (!marks || masked.at(-source.length) === NO_MARK) return undefined;
      const token =
        (isNearCjk(before, source) && cjkEmStrong?.call(this, source, masked, before)) ||
        Tokenizer.prototype.emStrong.call(this, source, masked, before);
      if (!token || !isPartOfWord(before, marks, token.text, source.slice(token.raw.length))) return token;
      // All of the run is text, or its next star would open in its place. marked takes a token of any type here.
      return { type: 'text', raw: marks, text: marks } as unknown as typeof token;
    },
    del(source, masked, before = '') {
      if (!source.startsWith('~~') || before === '~') return undefined;
      return (isNearCjk(before, source) && cjkDel?.call(this, source, masked, before)) || false;
    },
  },
};
