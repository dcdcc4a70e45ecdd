import type { MarkedExtension } from 'marked';
import { textBefore } from './nearby-text.js';

const NAME = '[^\\s\\\\<>"|`[\\]]';
/** From a backslash to the end of its word. */
const WORD = new RegExp(String.raw`^(?:\\+${NAME}*)+`);
/** The same, but a folder's name may have spaces and brackets. */
const PATH = /^(?:\\+(?:[^\s\\<>"|`]+(?: [^\s\\<>"|`]+){1,3}(?=\\[\w.$"])|[^\s\\<>"|`]*))+/;
/** A drive, a variable, the home folder or this one. */
const ROOT = /(?:^|[\s("'])(?:[a-z]:|%\w+%|~|\.\.?)$/i;
/** Whoever leaves one backslash as it is, because it escapes nothing, escapes nothing with the others either. */
const UNESCAPED = /(?<!\\)(?:\\\\)*\\[\p{L}\p{N}]/u;
/** The exception is TeX, whose underscores and brackets are escaped for a script that finds them in the page. */
const ESCAPED_TEX = /^\\\\[()]|^\\[a-z]+[^\\]*\\(?:_|\\[()])/;

function keptAt(source: string, before: string): string | undefined {
  if (ROOT.test(before) || /^\\\\\w[\w.-]*\\\w/.test(source)) {
    const path = PATH.exec(source)?.[0] ?? '';
    const opensWithSign = /^\\\.\w/.test(path) || (/^\\[_$*]\w/.test(path) && /(?:[C-Z]:|%)$/.test(before));
    return opensWithSign || UNESCAPED.test(path) ? path : undefined;
  }
  const word = WORD.exec(source)?.[0] ?? '';
  if (/\w$/.test(before)) return UNESCAPED.test(word) ? word : undefined;
  // A dot before a letter needs no escape, so `\.js` is a pattern.
  const isPattern = /[\s'"(|]$/.test(before) && /^\\\.[a-z]/i.test(word);
  return isPattern || (UNESCAPED.test(word) && !ESCAPED_TEX.test(word)) ? word : undefined;
}

/** Keeps all the backslashes of a Windows path or a pattern, such as `C:\Users\me\.ssh` and `\d+\.\d+`. */
export const backslashes: MarkedExtension = {
  extensions: [
    {
      name: 'backslashes',
      level: 'inline',
      tokenizer(source, tokens) {
        const raw = source.startsWith('\\') && keptAt(source.slice(0, 1000), textBefore(tokens));
        return raw ? { type: 'text', raw, text: raw } : undefined;
      },
    },
  ],
};
