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

const EYES = '\\^＾´｀˘≧≦ﾟ゜°・･•◕¯￣ˊˋ╹';
const MOUTHS = 'ω▽∀‿Д﹏';
/** `(*^_^*)`, `(*´ω｀*)`, `(*>_<*)`, `*^o^*` and `*_*`. */
const FACE = new RegExp(
  `[(（](?=[^()（）]{0,12}(?:[${MOUTHS}]|[${EYES}][^()（）]{0,5}[${EYES}]|[>;T@*-]_))(?![^()（）]*(?:[a-z\\d]{2}|\\p{Lo}{2}))[^()（）\\n]{2,14}[)）]` +
    `|\\*[${EYES}].?[${EYES}]\\*|(?<!\\S)\\*[_.]\\*(?!\\S)`,
  'giu',
);
/** The start of a last word that is starred out keeps a letter or two. */
const STARRED_OUT = /\s\p{L}{1,2}\**$/u;
/** Stands in for a face's marks, so that they neither open nor close. */
const IN_FACE = '^';

/** The extension replaces marked's rules, so other text is kept away from it. */
const isNearCjk = (before: string, source: string): boolean => CJK.test(before) || CJK.test(source.slice(0, 1000));

/** Stars that open inside a word are part of it, as in `a*b*c` or `Leser*innen`, unless they clearly mark a part. */
function isPartOfWord(before: string, stars: string, text: string, after: string): boolean {
  // `苹果*3，梨*2` counts, where `共*3*个` stresses.
  if (stars === '*' && /\p{L}/u.test(before) && /^\d+\D/.test(text) && /[*，、]/.test(text)) return true;
  // Of `f***ing`, marked takes one star for the mark and two for text.
  if (!STARTS_IN_WORD.test(before) || !STARTS_IN_WORD.test(text.replace(/^\*+/, ''))) return false;
  const endsInWord = STARTS_IN_WORD.test(after);
  if (stars === '*') return endsInWord || /[^\p{L}\p{M}]/u.test(text);
  return endsInWord ? /\s/.test(text) : STARRED_OUT.test(text.slice(-30));
}

type Emphasis = ReturnType<Tokenizer['emStrong']>;

/** In `*so f*cking cold*`, the star just after a word's start gives way to a later one. */
function emphasisAt(tokenizer: Tokenizer, source: string, masked: string, before: string, tries = 3): Emphasis {
  const token =
    (isNearCjk(before, source) && cjkEmStrong?.call(tokenizer, source, masked, before)) ||
    Tokenizer.prototype.emStrong.call(tokenizer, source, masked, before);
  if (
    !token ||
    tries === 0 ||
    !STARRED_OUT.test(token.raw.slice(-30)) ||
    !STARTS_IN_WORD.test(source.slice(token.raw.length))
  )
    return token;
  const end = masked.length - source.length + token.raw.length;
  const without = masked.slice(0, end).replace(/\*{1,3}$/, (stars) => 'a'.repeat(stars.length)) + masked.slice(end);
  return emphasisAt(tokenizer, source, without, before, tries - 1) ?? token;
}

/** Emphasis that works beside CJK punctuation, and leaves sums, ranges and faces as they were typed. */
export const emphasis: MarkedExtension = {
  // What is masked cannot close emphasis.
  hooks: {
    emStrongMask: (source) =>
      source.includes('*')
        ? source
            .replace(TIMES, (stars) => '+'.repeat(stars.length))
            .replace(FACE, (face) => face.replace(/[*_]/g, IN_FACE))
        : source,
  },
  tokenizer: {
    emStrong(source, masked, before = '') {
      const marks = /^(?:\*+|_+)/.exec(source)?.[0];
      if (!marks) return undefined;
      if (masked.at(-source.length) === IN_FACE) return undefined;
      const token = emphasisAt(this, source, masked, before);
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
