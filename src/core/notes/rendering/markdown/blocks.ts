import { type MarkedExtension, Tokenizer, type Tokens } from 'marked';
import { grammarFor } from './code-languages.js';

/** A year, `007.` or a number alone begins a sentence, not a list. */
const NUMBER_IN_PROSE = /^ {0,3}(?:(?:\d{4,}|0\d+)[.)]|\d+[.)][ \t]*(?:\n[ \t]*\n|\n?$))/;
/** `>50 people` and `>_<`. */
const GREATER_THAN = /^ {0,3}>(?:= ?\d|(?!\d+[.)] )\d|_+<)/;
/** What may follow a fence: a language, and settings for other programs, such as `title="a.js"` or `{1,3}`. */
const FENCE_SETTINGS = /^(?:[!-~]+|[!-~]* *(?:\{.*\}|\[.*|[\w-]+[=:].*|\S+\.\w+|linenos|showLineNumbers))$/;

function listHtml(list: Tokens.List, render: (item: Tokens.ListItem) => string): string {
  const typed = list.items.map(({ raw }) => Number.parseInt(raw, 10));
  const numbers = typed.every((number) => number === 1) ? typed.map((_, index) => index + 1) : typed;
  const items = list.items.map((item, index) => {
    const follows = !list.ordered || index === 0 || numbers[index] === Number(numbers[index - 1]) + 1;
    return `<li${item.task ? ' class="task"' : ''}${follows ? '' : ` value="${numbers[index]}"`}>${render(item)}</li>\n`;
  });
  if (!list.ordered) return `<ul>\n${items.join('')}</ul>\n`;
  return `<ol${list.start === 1 ? '' : ` start="${list.start}"`}>\n${items.join('')}</ol>\n`;
}

/** Lists, quotes, fences and tables that lose nothing of what was typed. */
export const blocks: MarkedExtension = {
  tokenizer: {
    list: (source) => (NUMBER_IN_PROSE.test(source) ? undefined : false),
    blockquote: (source) => (GREATER_THAN.test(source) ? undefined : false),
    heading(source) {
      // `## Title {#id}`, as Kramdown, Pandoc and Hugo have it.
      const [raw, marks = '', text = '', id] =
        /^ {0,3}(#{1,6}) +(\S.*?) +\{:? ?#([\w-]+) ?\} *(?=\n|$)/.exec(source) ?? [];
      const heading = raw && { type: 'heading' as const, raw, depth: marks.length, text, id };
      return heading ? { ...heading, tokens: this.lexer.inline(text) } : false;
    },
    fences(source) {
      const token = Tokenizer.prototype.fences.call(this, source);
      if (!token?.lang) return token;
      // `~~~ Good night ~~~` is an ornament.
      const isClosed = /\n\s*(?:`{3,}|~{3,})\s*$/.test(token.raw);
      if (!isClosed && (!token.text.trim() || /^ *~/.test(source))) return undefined;
      return grammarFor(token.lang) || FENCE_SETTINGS.test(token.lang)
        ? token
        : { ...token, lang: '', text: `${token.lang}\n${token.text}` };
    },
    table(source) {
      const table = Tokenizer.prototype.table.call(this, source);
      if (!table) return undefined;
      // GFM drops the cells for which the heading has no column.
      const lines = table.raw.split('\n').slice(2);
      for (const [index, row] of table.rows.entries()) {
        const cells = (lines[index] ?? '').replace(/^\s*\||[\s|]+$/g, '').split(/(?<!\\)\|/);
        const last = row.at(-1);
        if (!last || cells.length <= row.length) continue;
        const text = cells.slice(row.length - 1).join('|');
        last.tokens = this.lexer.inline(text.trim());
      }
      return table;
    },
  },
  renderer: {
    list(list) {
      return listHtml(list, (item) => this.parser.parse(item.tokens));
    },
    checkbox: ({ checked }) => (checked ? '☑ ' : '☐ '),
    heading({ depth, tokens, id }: Tokens.Heading & { id?: string }) {
      return id ? `<h${depth} id="${id}">${this.parser.parseInline(tokens)}</h${depth}>\n` : false;
    },
  },
};
