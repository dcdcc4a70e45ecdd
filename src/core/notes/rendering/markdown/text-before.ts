import type { Token } from 'marked';

/** The plain text that ends where an inline tokenizer stands. */
export function textBefore(tokens: Token[]): string {
  const previous = tokens.at(-1);
  return previous?.type === 'text' || previous?.type === 'escape' ? previous.raw.slice(-200) : '';
}
