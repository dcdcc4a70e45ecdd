/** A text, and what is selected in it. */
export interface Selected {
  text: string;
  start: number;
  end: number;
}

/** `insert` takes the place of `from` to `to`. `select` is in the new text, and defaults to the end of `insert`. */
export interface Change {
  from: number;
  to: number;
  insert: string;
  select?: [start: number, end: number];
}

export function lineStart(text: string, at: number): number {
  return at === 0 ? 0 : text.lastIndexOf('\n', at - 1) + 1;
}

export function lineEnd(text: string, at: number): number {
  const end = text.indexOf('\n', at);
  return end < 0 ? text.length : end;
}

/** A double click often takes the space after a word, and Markdown allows none inside a mark. */
export function trimmed({ text, start, end }: Selected): Selected {
  const chosen = text.slice(start, end);
  const from = end - chosen.trimStart().length;
  return { text, start: from, end: from + chosen.trim().length };
}

export function isInCodeBlock({ text, start }: Selected): boolean {
  return (text.slice(0, start).match(/^ *(```|~~~)[^`\n]*$/gm)?.length ?? 0) % 2 === 1;
}
