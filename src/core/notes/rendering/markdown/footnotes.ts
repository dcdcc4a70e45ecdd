import type { MarkedExtension, Token } from 'marked';
import { escapeHtml } from '../../../../base/text.js';

interface Footnote {
  tokens: Token[];
  /** Given when the text first refers to it. */
  number?: number;
  isLinked?: boolean;
}

/** By label, in lower case. */
export type Footnotes = Map<string, Footnote>;

const LABEL = '\\[\\^([^\\[\\]\\n]{1,100})\\]';
const START = ` {0,3}${LABEL}[:：]`;
const OTHER_BLOCK = `${START}| {0,3}(?:#{1,6} |[-*+] |>|\`{3}|-{3}|</|\\[[^\\]\\n]+\\]:)`;
/** It goes on over the lines that follow at once, and over later ones that are indented. */
const DEFINITION = new RegExp(
  `^${START}[ \\t]*((?:.*)(?:\\n(?!${OTHER_BLOCK})[ \\t]*\\S.*|\\n(?:[ \\t]*\\n)+(?: {2}|\\t)(?! ?\\[\\^).*\\S.*)*)`,
);
const NEXT_DEFINITION = new RegExp(`\\n${START}`);
const REFERENCE = new RegExp(`^${LABEL}`);

/** A label that is a number stays that number. Others get the first that is free. */
function numberFor(label: string, all: Footnotes): number {
  if (/^[1-9]\d{0,8}$/.test(label)) return Number(label);
  const taken = new Set([...all.values()].map(({ number }) => number));
  let number = 1;
  while (taken.has(number) || all.has(String(number))) number++;
  return number;
}

/** Footnotes as GitHub writes them, but one that nothing refers to stays in the text. */
export function footnotes(current: () => Footnotes | undefined): MarkedExtension {
  return {
    extensions: [
      {
        name: 'footnote',
        level: 'block',
        start: (source) => (current() ? source.split('\n\n', 1)[0]?.search(NEXT_DEFINITION) : undefined),
        tokenizer(source) {
          const all = current();
          const [raw, label = '', text = ''] = (all && DEFINITION.exec(source)) ?? [];
          if (!all || !raw) return undefined;
          const { top } = this.lexer.state;
          this.lexer.state.top = true;
          const footnote: Footnote = { tokens: this.lexer.blockTokens(text.replace(/\n(?: {1,4}|\t)/g, '\n'), []) };
          this.lexer.state.top = top;
          if (!all.has(label.toLowerCase())) all.set(label.toLowerCase(), footnote);
          return { type: 'footnote', raw, label, footnote, tokens: footnote.tokens };
        },
        renderer({ label, footnote }) {
          if (footnote.number) return '';
          const [html, lead] = [this.parser.parse(footnote.tokens), `<p>[^${escapeHtml(label)}]:`];
          return html.startsWith('<p>') ? `${lead} ${html.slice(3)}` : `${lead}</p>\n${html}`;
        },
      },
      {
        name: 'footnoteReference',
        level: 'inline',
        tokenizer(source) {
          const all = current();
          const [raw, label = ''] = (all && !this.lexer.state.inLink && REFERENCE.exec(source)) || [];
          const footnote = all?.get(label.toLowerCase());
          if (!all || !raw || !footnote) return undefined;
          footnote.number ??= numberFor(label, all);
          return { type: 'footnoteReference', raw, footnote };
        },
        renderer({ footnote }) {
          const id = footnote.isLinked ? '' : ` id="fnref-${footnote.number}"`;
          footnote.isLinked = true;
          return `<sup class="footnote-ref"><a${id} href="#fn-${footnote.number}">${footnote.number}</a></sup>`;
        },
      },
    ],
  };
}

/** The list that ends the note. */
export function footnotesHtml(all: Footnotes, render: (tokens: Token[]) => string): string {
  const used = [...all.values()].flatMap(({ number, tokens }) => (number ? { number, tokens } : []));
  const items = used
    .sort((a, b) => a.number - b.number)
    .map(({ number, tokens }, index) => {
      const back = `<a class="footnote-back" href="#fnref-${number}">↩\uFE0E</a>`;
      const html = render(tokens).trimEnd();
      const value = number === index + 1 ? '' : ` value="${number}"`;
      return `<li id="fn-${number}"${value}>${html.endsWith('</p>') ? `${html.slice(0, -4)} ${back}</p>` : html + back}</li>\n`;
    });
  return items.length > 0 ? `<ol class="footnotes">\n${items.join('')}</ol>\n` : '';
}
