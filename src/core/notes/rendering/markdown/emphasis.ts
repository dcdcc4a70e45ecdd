import { type MarkedExtension, Tokenizer } from 'marked';
import markedCjkFriendly from 'marked-cjk-friendly';
import { UNSPACED } from '../../../../base/text.js';
import { textBefore } from './nearby-text.js';

const { emStrong: cjkEmStrong, del: cjkDel } = markedCjkFriendly().tokenizer ?? {};
const CJK = /[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{scx=Hangul}\uFF00-\uFFEF]/u;
const STARTS_IN_WORD = new RegExp(`^(?![${UNSPACED}])[\\p{L}\\p{N}\\p{M}]`, 'u');
/** `2*3`, `x*2`, `(a+b)*(c+d)`, `2**8` and `*.js`. */
const TIMES = /(?<=[\p{L}\p{N})])\*(?=\p{N})|(?<=[\p{N})])\*(?=\()|(?<=\p{N})\*+(?=\p{N})|(?<!\*)\*(?=\.[a-z])/gu;
/** Matched from the character before the marks: sums, faces such as `^_^`, and Python's `__init__.py`. */
const AS_TYPED =
  /^(?:[\p{N})]\*(?=[\p{N}(])|\p{N}\*+(?=\p{N})|([\^;@=+-])_+(?=\1)|>_+(?=<)|¯\\_\(ツ\)_|.__[a-z]+__(?=\.py|\())/su;

/** The extension replaces marked's rules, so other text is kept away from it. */
const isNearCjk = (before: string, source: string): boolean => CJK.test(before) || CJK.test(source.slice(0, 1000));

/** Stars that open inside a word are part of it, as in `a*b*c` or `Leser*innen`, unless they clearly mark a part. */
function isPartOfWord(before: string, stars: string, text: string, after: string): boolean {
  // `苹果*3，梨*2` counts, where `共*3*个` stresses.
  if (stars === '*' && /\p{L}/u.test(before) && /^\d+\D/.test(text) && /[*，、]/.test(text)) return true;
  if (!STARTS_IN_WORD.test(before) || !STARTS_IN_WORD.test(text)) return false;
  const endsInWord = STARTS_IN_WORD.test(after);
  return stars === '*' ? endsInWord || /[^\p{L}\p{M}]/u.test(text) : endsInWord && /\s/.test(text);
}

/** Emphasis that works beside CJK punctuation, and leaves sums, ranges and faces as they were typed. */
export const emphasis: MarkedExtension = {
  // What is masked cannot close emphasis.
  hooks: {
    emStrongMask: (source) =>
      source.includes('*') ? source.replace(TIMES, (stars) => '+'.repeat(stars.length)) : source,
  },
  tokenizer: {
    emStrong(source, masked, before = '') {
      const marks = /^(?:\*+|_+)/.exec(source)?.[0];
      if (!marks) return undefined;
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
  extensions: [
    {
      name: 'asTyped',
      level: 'inline',
      tokenizer(source, tokens) {
        if (!/^[*_\\]/.test(source)) return undefined;
        const raw = AS_TYPED.exec((textBefore(tokens).at(-1) ?? ' ') + source.slice(0, 50))?.[0].slice(1);
        return raw ? { type: 'text', raw, text: raw } : undefined;
      },
    },
  ],
};
