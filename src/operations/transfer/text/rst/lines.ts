/** A block as Markdown, and the index of the line after it. */
export type Block = [markdown: string, end: number];

function indentOf(line: string): number {
  return line.search(/\S/);
}

/** The indented lines from `start`, without the indent that they share, and the index of the line after them. */
export function indentedFrom(lines: string[], start: number): [inner: string[], end: number] {
  let end = start;
  while (end < lines.length && indentOf(lines[end] ?? '') !== 0) end++;
  const inner = lines.slice(start, end);
  const indent = inner.filter(Boolean).reduce((least, line) => Math.min(least, indentOf(line)), Infinity);
  return [inner.map((line) => line.slice(indent)), end];
}

/** The index of the next blank line. */
export function endOfParagraph(lines: string[], start: number): number {
  const blank = lines.indexOf('', start);
  return blank < 0 ? lines.length : blank;
}

/** The `:name: value` lines from `start`. */
export function fieldsFrom(lines: string[], start: number): [fields: Map<string, string>, end: number] {
  const fields = new Map<string, string>();
  for (let at = start; ; ) {
    const [, name, value = ''] = /^:([^:`]+):(?: +(.*))?$/.exec(lines[at] ?? '') ?? [];
    if (!name) return [fields, at];
    const [more, end] = /^ /.test(lines[at + 1] ?? '') ? indentedFrom(lines, at + 1) : [[], at + 1];
    fields.set(name.toLowerCase(), [value, ...more].join(' ').trim());
    at = end;
  }
}

export function fenced(lines: string[], language = ''): string {
  const code = lines.join('\n').replace(/^\n+|\n+$/g, '');
  const fence = (code.match(/`{3,}/g) ?? []).reduce((longest, run) => (run < longest ? longest : `${run}\``), '```');
  return `${fence}${language}\n${code}\n${fence}`;
}

export function quoted(markdown: string): string {
  return markdown.replace(/^/gm, '> ');
}

/** `lead` before the first line, and the others indented to go on under it. */
export function hanging(lead: string, markdown: string, indent = lead.length): string {
  return lead + markdown.replace(/\n(?=.)/g, `\n${' '.repeat(indent)}`);
}
