/** Lines of `Name: value` at the top of a file. Unlike in YAML, a value is the rest of its line, whatever that holds. */
export interface Header {
  /** By name in lower case: its lines. Empty where the file has no header. */
  values: Map<string, string[]>;
  body: string;
}

const OPENING = /^\s*(---[ \t]*\n)?/;
/** Bear's editor ends its header with underscores. */
const CLOSING = /^(?:[ \t]*\n)?___[ \t]*(?:\n|$)|^(?:---+|\.\.\.)[ \t]*(?:\n|$)/;
const MAX_LINES = 1000;

export function splitHeader(written: string): Header {
  const text = written.replace(/\r\n?/g, '\n');
  const values = new Map<string, string[]>();
  const line = /(?: {0,3}([\w-]+):|[ ]{4}|\t)(.*)(?:\n|$)/y;
  let end = OPENING.exec(text)?.[0].length ?? 0;
  let name: string | undefined;
  for (let count = 0; count < MAX_LINES; count++) {
    line.lastIndex = end;
    const [whole, key, value = ''] = line.exec(text) ?? [];
    name = key?.toLowerCase() ?? name;
    if (!whole?.trim() || !name) break;
    values.set(name, [...(values.get(name) ?? []), value.trim()].filter(Boolean));
    end += whole.length;
  }
  return { values, body: values.size > 0 ? text.slice(end).replace(CLOSING, '') : text };
}

/** Whether a file opens with such a header and no fence, and not with a sentence that has a colon. */
export function hasBareHeader(text: string): boolean {
  const { values, body } = splitHeader(text);
  const isTold = values.has('title') && (values.size > 1 || /^\n/.test(body));
  return !/^\s*---/.test(text) && (isTold || values.get('status')?.[0]?.toLowerCase() === 'draft');
}
