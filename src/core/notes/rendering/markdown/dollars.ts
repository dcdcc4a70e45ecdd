import type { MarkedExtension } from 'marked';
import { escapeHtml } from '../../../../base/text.js';
import { searchLine, textBefore } from './nearby-text.js';

const INLINE = String.raw`\$\$(?!\$)(?:\\[\s\S]|[^\\$\`]|\$(?!\$)){1,10000}?\$\$(?!\$)|\$(?:\\.|[^\\$\n\`]){1,1000}\$`;
const AT_START = new RegExp(`^(?:${INLINE})`);
/** On lines of its own. Only where `$$` has a line to itself may empty lines follow. */
const BLOCK =
  /^ {0,3}(\$\$(?:[ \t]*\n(?:(?!\$\$|```).){1,10000}|(?:(?!\$\$|\n[ \t]*\n|`).){1,10000})\$\$)[ \t]*(?:\n|$)/s;

/** A command, a power or an index in braces: prose has none of them. */
const SURELY_TEX = /\\[a-z]{2}|\^|_\{/i;
/** `$5 or 6$`, `$5-10$` and `$5 (4$)`. */
const MONEY =
  /^[-+]?[\d.,]+(?:[^=]*(?:\p{L}{3}|\s\p{L}+\s|(?![a-z\p{sc=Greek}])\p{L})[^=]*|[-–~][\d.,]+|[^()]*\([^)]*)$/iu;
/** What stands between two variables of a program, or two prices, ends where no formula can. */
const OPEN_ENDED = /[/([{"&]$|->$|\]\(|:\/\//;
/** `$HOME/$USER` and `$5-$10` go on after their second `$`. `$n$th` is an ordinal. */
const GOES_ON = /^(?!(?:th|st|nd|rd|s)\b)(?:[\w${]|\(\w+\))/;
/** `US$`, `5$`, `Ke$ha` and R's `data$column`. */
const ENDS_IN_WORD = /[\p{sc=Latin}\d$]$/u;

function isFormula(raw: string, before: string, after: string): boolean {
  const isDouble = raw.startsWith('$$');
  const tex = raw.slice(isDouble ? 2 : 1, isDouble ? -2 : -1);
  const isSure = SURELY_TEX.test(tex);
  if (
    !tex.trim() ||
    before.endsWith('$') ||
    (GOES_ON.test(after) && !(isSure && /^[a-z]/i.test(after) && tex === tex.trim()))
  )
    return false;
  if (isSure) return !/^\d.*\s$/s.test(tex) || isDouble;
  const isPadded = tex !== tex.trim() && !(isDouble && /[=+_]|^\s*\w\s*$/.test(tex));
  return !isPadded && !ENDS_IN_WORD.test(before) && !MONEY.test(tex) && !OPEN_ENDED.test(tex);
}

function formulaAt(source: string, before: string): string | undefined {
  const raw = AT_START.exec(source)?.[0];
  return raw && isFormula(raw, before, source.slice(raw.length, raw.length + 20)) ? raw : undefined;
}

/** So that a star in a formula closes no emphasis around it. */
function masked(source: string): string {
  let [result, done] = ['', 0];
  for (const { index } of source.matchAll(/\$/g)) {
    const raw = index >= done && formulaAt(source.slice(index), source.charAt(index - 1));
    if (!raw) continue;
    result += source.slice(done, index) + '+'.repeat(raw.length);
    done = index + raw.length;
  }
  return result + source.slice(done);
}

function placeholder(typed: string, isBlock: boolean): string {
  return `<span class="formula${isBlock ? ' block' : ''}">${escapeHtml(typed)}</span>`;
}

/** Marks the TeX between `$` or `$$`, and keeps Markdown out of it. `typesetting.ts` makes MathML of what is marked. */
export const dollars: MarkedExtension = {
  hooks: { emStrongMask: (source) => (source.includes('$') ? masked(source) : source) },
  extensions: [
    {
      name: 'formulaBlock',
      level: 'block',
      start(source) {
        const at = source.split('\n\n', 1)[0]?.search(/\n {0,3}\$\$/) ?? -1;
        // The end of a formula that began within the paragraph starts none.
        return at >= 0 && !source.slice(0, at).includes('$$') && BLOCK.test(source.slice(at + 1)) ? at : undefined;
      },
      tokenizer(source) {
        const [raw, typed] = BLOCK.exec(source) ?? [];
        return raw && /[^\s$]/.test(raw) ? { type: 'formulaBlock', raw, typed } : undefined;
      },
      renderer: ({ typed }) => `<p>${placeholder(typed, true)}</p>\n`,
    },
    {
      name: 'formula',
      level: 'inline',
      start: (source) => searchLine(source, ['$'], /\$/),
      tokenizer(source, tokens) {
        const raw =
          source.startsWith('$') && !this.lexer.state.inRawBlock && formulaAt(source, textBefore(tokens).slice(-1));
        return raw ? { type: 'formula', raw } : undefined;
      },
      // Within a sentence, `$$` is how Kramdown writes any formula.
      renderer: ({ raw }) => placeholder(raw, raw.startsWith('$$') && /\n|\\(begin|tag)\b/.test(raw)),
    },
  ],
};
