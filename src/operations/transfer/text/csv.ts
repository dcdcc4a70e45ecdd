import { parse } from 'csv-parse/sync';
import { messageOf, UserError } from '../../../base/errors.js';

/** By the column's name, in lower case and with underscores. */
export type Row = Record<string, string>;

function columnName(heading: string): string {
  return heading.trim().toLowerCase().replaceAll(' ', '_');
}

/** The rows under the heading that names `column`. A spreadsheet may have changed the commas, or put lines above. */
export function parseCsv(text: string, column: string): Row[] {
  const heading = new RegExp(`^.*\\b${column.replaceAll('_', '[_ ]')}\\b.*`, 'im').exec(text.slice(0, 65_536));
  if (!heading) throw new UserError(`It has no column "${column}".`);
  try {
    return parse<Row>(text.slice(heading.index), {
      delimiter: /[,;\t|]/.exec(heading[0])?.[0] ?? ',',
      columns: (names: string[]) => names.map(columnName),
      ltrim: true,
      relax_column_count: true,
      skip_empty_lines: true,
      skip_records_with_empty_values: true,
    });
  } catch (error) {
    throw new UserError(`It is not valid CSV: ${messageOf(error)}`);
  }
}
