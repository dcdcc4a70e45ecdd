import type { MarkedExtension } from 'marked';
import { escapeHtml } from '../../../../base/text.js';
import { searchLine, textBefore } from './nearby-text.js';

const INLINE = String.raw`\$\$(?!\$)(?:\\[\s\S]|[^\\$\`]|\$(?!\$)){1,10000}?\$\$(?!\$)|\$(?:\\text\{[^{}\n]*\}|\\(?!text\{[^{}\n]*\}).|[^\\$\n\`]){1,1000}\$`;
const AT_START = new RegExp(`^(?:${INLINE})`);
/** On lines of its own. Only where `$$` has a line to itself may empty lines follow. */
const BLOCK =
  /^ {0,3}(\$\$(?:[ \t]*\n(?:(?!\$\$|```).){1,10000}|(?:(?!\$\$|\n[ \t]*\n|`).){1,10000})\$\$)[ \t]*(?:\n|$)/s;
/** These need no dollars around them. */
const ENVIRONMENT =
  /^ {0,3}(\\begin(\{(?:equation|align|gather|multline)\*?\})(?:(?!\n[ \t]*\n).)*?\\end\2)[ \t]*(?:\n|$)/s;

/** `CO$_2$`, `3$\times$3` and `$\sim$5` are formulas whatever stands beside them. */
const ONE_SIGN = /^(?:[_^](?:[\da-z+-]|\{[^{}]*\}|\\[a-z]+)|\\[a-z]{2,})$/i;
/** A command, a power or an index in braces: prose has none of them. */
const SURELY_TEX = /\\[a-z]{2}|\^|_\{/i;
/** `$5 or 6$`, `$5-10$` and `$5 (4$)`. */
const MONEY =
  /^[-+]?[\d.,]+(?:[^=]*(?:\p{L}{3}|\s\p{L}+\s|(?![a-z\p{sc=Greek}])\p{L})[^=]*|[-–~][\d.,]+|[^()]*\([^)]*)$/iu;
/** What stands between two variables of a program, or two prices, ends where no formula can. */
const OPEN_ENDED = /[/([{"&]$|->$|\]\(/;
/** `$HOME/$USER` and `$5-$10` go on after their second `$`. `$n$th` is an ordinal. */
const GOES_ON = /^(?!(?:th|st|nd|rd|s)\b)(?:[\w${^@]|\(\w+\))/;
/** `US$`, `5$`, `Ke$ha` and R's `data$column`. */
const ENDS_IN_WORD = /[\p{sc=Latin}\d]$/u;

function isFormula(raw: string, before: string, after: string): boolean {
  const isDouble = raw.startsWith('$$');
  const tex = raw.slice(isDouble ? 2 : 1, isDouble ? -2 : -1);
  if (!tex.trim() || before === '$' || tex.includes('://')) return false;
  if (ONE_SIGN.test(tex) && !after.startsWith('_')) return true;
  const [isSure, isPadded] = [SURELY_TEX.test(tex), tex !== tex.trim()];
  if (GOES_ON.test(after) && !(isSure && !isPadded && /^[a-z]/i.test(after))) return false;
  if (ENDS_IN_WORD.test(before) && !/\\[a-z]{2}|^[_^]/i.test(tex)) return false;
  if (isSure) return isDouble || !/^\d.*\s$/s.test(tex);
  if (isPadded && !(isDouble && /[=+_]|^\s*\w\s*$/.test(tex))) return false;
  return !MONEY.test(tex) && !OPEN_ENDED.test(tex);
}

/** A formula on lines of its own, and what it takes of the source. */
function blockAt(source: string): { raw: string; typed: string } | undefined {
  const [raw, typed = '', environment] = BLOCK.exec(source) ?? ENVIRONMENT.exec(source) ?? [];
  return raw && /[^\s$]/.test(raw) ? { raw, typed: environment ? `$$${typed}$$` : typed } : undefined;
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
        const at = source.split('\n\n', 1)[0]?.search(/\n {0,3}(?:\$\$|\\begin)/) ?? -1;
        // The end of a formula that began within the paragraph starts none.
        return at >= 0 && !source.slice(0, at).includes('$$') && blockAt(source.slice(at + 1)) ? at : undefined;
      },
      tokenizer(source) {
        const block = blockAt(source);
        return block && { type: 'formulaBlock', ...block };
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
