// Text that only looks like Markdown: sums, faces, patterns, code and words that are starred out.
import type { MarkedExtension } from 'marked';
import { UNSPACED } from '../../../../base/text.js';
import { searchLine, textBefore } from './nearby-text.js';

/** `2*3`, `x*2`, `(a+b)*(c+d)`, `2**8` and `*.js`. These close no emphasis. */
const TIMES = /(?<=[\p{L}\p{N})])\*(?=\p{N})|(?<=[\p{N})])\*(?=\()|(?<=\p{N})\*+(?=\p{N})|(?<!\*)\*(?=\.[a-z])/gu;

const EYES = '\\^＾´｀`˘≧≦ﾟ゜°・･•◕¯￣ˊˋ╹';
/** With a backslash in it, its marks have been escaped already. */
const INSIDE = '[^()（）\\n\\\\]';
const FEATURES = `[ω▽∀‿Д﹏∠]|[${EYES}]${INSIDE}{0,5}[${EYES}]|[>;T@*-]_`;
const WORD_OR_CODE = `[a-z\\d]{2}|\\p{Lo}{2}|\`${INSIDE}{0,12}\``;
/** It has a mouth or two eyes. */
const HEAD = `[(（](?=${INSIDE}{0,12}(?:${FEATURES}))(?!${INSIDE}{0,12}(?:${WORD_OR_CODE}))${INSIDE}{2,14}[)）]`;
/** `(*^_^*)`, `\(^o^)/`, `_(:3」∠)_`, `*^o^*` and `*_*`. */
const FACE = `_${HEAD}_|\\\\${HEAD}/|${HEAD}|\\(\\\\_/\\)|\\*[${EYES}].?[${EYES}]\\*|(?<!\\S)\\*[_.]\\*(?!\\S)`;
const LETTER = `(?![${UNSPACED}])\\p{L}`;
/** A word that is starred out from its first vowel, such as `f***ing`, `COUNT(*)` and the stars of a path. */
const STARRED = `(?<=(?<![\\p{L}*])(?:(?![aeiou])${LETTER}){1,2})\\*+(?=(?:${LETTER})+(?![\\p{L}*]))|(?<=\\w\\()\\*(?=\\))|(?<=/)\\*+(?=/|\\.\\w)`;
const UNMARKED = new RegExp(`${FACE}|${STARRED}`, 'giu');
const [ANY_FACE, FACE_AT_START] = [new RegExp(FACE, 'iu'), new RegExp(`^(?:${FACE})`, 'iu')];

const PYTHON = '__(?:[a-z]+__(?=\\.py|\\()|(?:init|name|main|file|doc|dict|class|str|repr|future|pycache|proto)__)';
/** Matched from the character before the marks: sums, `^_^`, Python's `__init__`, and `handlers[i](event)`. */
const AS_TYPED = new RegExp(
  `^(?:[\\p{N})]\\*(?=[\\p{N}(])|\\p{N}\\*+(?=\\p{N})|([\\^;@=+-])_+(?=\\1)|>_+(?=<)|¯\\\\_\\(ツ\\)_|.${PYTHON}|\\w\\[\\w+\\]\\(\\w*\\))`,
  'su',
);

/** In the text that marked searches for emphasis, it stands for a mark that neither opens nor closes. */
export const NO_MARK = '^';

export const asTyped: MarkedExtension = {
  hooks: {
    emStrongMask: (source) =>
      source.includes('*')
        ? source
            .replace(TIMES, (stars) => '+'.repeat(stars.length))
            .replace(UNMARKED, (found) => found.replace(/[*_]/g, NO_MARK))
        : source,
  },
  extensions: [
    {
      name: 'asTyped',
      level: 'inline',
      start: (source) => searchLine(source, ['(', '（'], ANY_FACE),
      tokenizer(source, tokens) {
        if (!/^[*_\\[(（]/.test(source)) return undefined;
        const [before, next] = [textBefore(tokens).at(-1) ?? ' ', source.slice(0, 50)];
        const raw = AS_TYPED.exec(before + next)?.[0].slice(1) || (next[0] !== '*' && FACE_AT_START.exec(next)?.[0]);
        return raw ? { type: 'text', raw, text: raw } : undefined;
      },
    },
  ],
};
