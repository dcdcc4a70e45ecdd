import type { Token } from 'marked';

/** The plain text that ends where an inline tokenizer stands. */
export function textBefore(tokens: Token[]): string {
  const previous = tokens.at(-1);
  return previous?.type === 'text' || previous?.type === 'escape' ? previous.raw.slice(-200) : '';
}

/**
 * Where `pattern`, which needs one of `marks`, first matches in this line. marked asks at every token, so the slower
 * pattern is not run over what cannot match.
 */
export function searchLine(source: string, marks: string[], pattern: RegExp): number {
  const end = source.indexOf('\n');
  const line = end < 0 ? source : source.slice(0, end);
  return marks.some((mark) => line.includes(mark)) ? line.search(pattern) : -1;
}
