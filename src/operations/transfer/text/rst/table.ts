import { inline, type Names } from './inline.js';
import { type Block, endOfParagraph, fenced } from './lines.js';

const GRID_RULE = /^\+[-=][-=+]*\+$/;
const SIMPLE_RULE = /^=+( +=+)+$/;

/** Each row as its lines, and each line as its cells. */
function gridRows(lines: string[]): string[][][] {
  const rows: string[][][] = [];
  for (const line of lines) {
    if (GRID_RULE.test(line)) rows.push([]);
    else rows.at(-1)?.push(line.slice(1, -1).split('|'));
  }
  return rows.filter((row) => row.length > 0);
}

function simpleRows(lines: string[]): string[][][] {
  const starts = [...(lines[0] ?? '').matchAll(/=+/g)].map(({ index }) => index);
  const rows = lines.filter((line) => !/^[-= ]+$/.test(line));
  return rows.map((line) => [starts.map((start, column) => line.slice(start, starts[column + 1]))]);
}

/** One whose cells are joined has no like in Markdown, and stays as it was drawn. */
export function table(names: Names, lines: string[], start: number): Block | undefined {
  const first = lines[start] ?? '';
  if (!GRID_RULE.test(first) && !SIMPLE_RULE.test(first)) return undefined;
  const end = endOfParagraph(lines, start);
  const drawn = lines.slice(start, end);
  const rows = GRID_RULE.test(first) ? gridRows(drawn) : simpleRows(drawn);
  const columns = first.match(/[-=]+/g) ?? [];
  if (rows.length === 0 || rows.flat().some((cells) => cells.length !== columns.length)) return [fenced(drawn), end];
  const [heading, ...others] = rows.map(
    (row) =>
      `| ${columns
        .map((_, column) =>
          inline(
            names,
            row.map((cells) => cells[column] ?? ''),
          ),
        )
        .join(' | ')} |`,
  );
  return [[heading, `|${'---|'.repeat(columns.length)}`, ...others].join('\n'), end];
}
