export interface Token {
  text: string;
  /** Where it starts in the SQL. */
  index: number;
}

const TOKEN =
  /--[^\n]*|\/\*[\s\S]*?(?:\*\/|$)|(?:'[^']*')+|(?:"[^"]*")+|(?:`[^`]*`)+|\[[^\]]*\]|[\w$\u0080-\ufefe\uff00-\uffff]+|<>|[<>!=]=|\|\||\S/g;

export function isComment({ text }: Token): boolean {
  return text.startsWith('--') || text.startsWith('/*');
}

/** Comments, strings, quoted names, words and signs, as SQLite parts them. */
export function tokenize(sql: string): Token[] {
  return Array.from(sql.matchAll(TOKEN), (match) => ({ text: match[0], index: match.index }));
}

/** The words and signs of `sql`, with no trace of comments, spacing, letter case or how names were quoted. */
export function normalWords(sql: string): string[] {
  return tokenize(sql)
    .filter((token) => !isComment(token))
    .map(({ text }) => {
      if (text.startsWith("'")) return text;
      if (/^["`[]/.test(text)) return text.slice(1, -1).toLowerCase();
      return text === '!=' ? '<>' : text === '==' ? '=' : text.toLowerCase();
    });
}
