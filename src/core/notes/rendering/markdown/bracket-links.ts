import { type Lexer, type MarkedExtension, type Token, Tokenizer } from 'marked';

/** It has a path, a fragment, a scheme, or the ending of a host or file. `fixed` and `Ibid.` have none. */
const ADDRESS = /^(?![\d/]{3,}\W*$)(?:.*[/#]|[a-z]+:\S|.*\.[a-z][a-z\d]|$)/i;

/** Brackets make a link only where an address follows. `used` is told the address of each `[text][label]`. */
export function bracketLinks(used: (href: string) => void): MarkedExtension {
  return {
    tokenizer: {
      def(source) {
        const token = Tokenizer.prototype.def.call(this, source);
        return token && (ADDRESS.test(token.href) || /\]:\s*</.test(token.raw)) ? token : undefined;
      },
      reflink(source, links) {
        const token = Tokenizer.prototype.reflink.call(this, source, links);
        if (token && token.type !== 'text') used(token.href);
        return token;
      },
      link(source) {
        // `[about](about)` can be a page of the site, but `[写真](昨日)` and `[Dune](1965)` are remarks.
        const remark = /^\[[^[\]]*\]\(([^\s()]*)\)/.exec(source)?.[1];
        return remark && !ADDRESS.test(remark) && /^\d[^a-z]*$|(?![a-z])\p{L}/iu.test(remark) ? undefined : false;
      },
    },
  };
}

/** Turns each link definition that nothing uses into a line of text. `[//]: # (…)` is how comments are written. */
export function showUnusedDefinitions(lexer: Lexer, tokens: Token[], used: Set<string>): void {
  let lines: Token[] | undefined;
  for (const [index, token] of tokens.entries()) {
    if (token.type === 'def' && !used.has(token.href) && !/^#?$/.test(token.href)) {
      const line = lexer.inlineTokens(token.raw.trim().replace('[', '\\['));
      tokens[index] = lines
        ? { type: 'space', raw: '' }
        : { type: 'paragraph', raw: token.raw, text: '', tokens: line };
      if (lines) lines.push({ type: 'br', raw: '\n' }, ...line);
      else lines = line;
    } else if (token.type !== 'def') {
      lines = undefined;
      const children = token.type === 'list' ? token.items : 'tokens' in token && token.tokens;
      if (children) showUnusedDefinitions(lexer, children, used);
    }
  }
}
