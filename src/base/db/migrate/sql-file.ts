import { isComment, normalWords, tokenize } from './sql-tokens.js';

const DOWN_LINE = /^--\s*migrate\s*:\s*down\s*$/i;
/** Read as a mere comment, one of these would have the down part run right after the up part. */
const MISTYPED_DOWN_LINE = /^(--|\/\*)\W*migrat(e|ion)[\W_]*down\b/i;

/** `down` is missing where the file gives no way to undo its statements. */
export function splitSqlFile(text: string): { up: string; down?: string } {
  const [marker, second] = tokenize(text).filter((token) => MISTYPED_DOWN_LINE.test(token.text));
  if (!marker) return { up: text };
  if (second || !DOWN_LINE.test(marker.text)) {
    const line = text.slice(0, (second ?? marker).index).split('\n').length;
    throw new Error(`line ${line} looks like "-- migrate:down", which has to be written exactly so, and only once`);
  }
  const up = text.slice(0, marker.index);
  const down = text.slice(marker.index);
  return normalWords(down).length > 0 || normalWords(up).length === 0 ? { up, down } : { up };
}

/** Throws if `sql` would begin or end a transaction. Savepoints, and a trigger's BEGIN and END, do neither. */
export function refuseTransactionControl(sql: string): void {
  for (const words of statements(sql)) {
    const [first = ''] = words;
    if (['BEGIN', 'COMMIT', 'END'].includes(first) || (first === 'ROLLBACK' && !words.includes('TO'))) {
      throw new Error(`it has its own ${first}. Remove that: the runner puts all migrations in one transaction`);
    }
  }
}

function* statements(sql: string): Iterable<string[]> {
  let words: string[] = [];
  for (const token of tokenize(sql)) {
    if (isComment(token)) continue;
    if (token.text === ';' && !isInsideTrigger(words)) {
      yield words;
      words = [];
    } else {
      words.push(token.text.toUpperCase());
    }
  }
  yield words;
}

function isInsideTrigger(words: string[]): boolean {
  const isTrigger = /^CREATE (TEMP |TEMPORARY )?TRIGGER\b/.test(words.slice(0, 3).join(' '));
  return isTrigger && words.slice(-2).join(' ') !== '; END';
}
