import { placeOf } from './placing.js';
import { allRows, field, list, part } from './rows.js';

/** A note shows its photos, then its videos, then its audio. What stands in the text has its order there. */
function neighbour(row: HTMLElement, step: number): HTMLElement | undefined {
  const kind = field(row, 'kind').value;
  const rows = allRows().filter((each) => field(each, 'kind').value === kind && !each.matches('.placed'));
  return rows.includes(row) ? rows[rows.indexOf(row) + step] : undefined;
}

/** The neighbour is what moves in the document, so that the button keeps the focus. */
export function move(row: HTMLElement, step: -1 | 1): void {
  const other = neighbour(row, step);
  const { top } = row.getBoundingClientRect();
  if (other) row[step < 0 ? 'after' : 'before'](other);
  // The button stays under the thumb, for the next step.
  window.scrollBy(0, row.getBoundingClientRect().top - top);
}

/** Not `disabled`, which would drop the focus at the end of the list. */
export function showMoves(): void {
  for (const row of allRows()) {
    const [earlier, later] = [neighbour(row, -1), neighbour(row, 1)];
    part(row, '[data-do="earlier"]').ariaDisabled = String(!earlier);
    part(row, '[data-do="later"]').ariaDisabled = String(!later);
    row.classList.toggle('movable', Boolean(earlier ?? later));
  }
}

/** Only their order tells which row is which `![](…)`, and the first photo stands for the note in link previews. */
export function followText(): void {
  const rows = allRows();
  const places = new Map(rows.map((row) => [row, placeOf(row)?.index ?? -1]));
  const at = (row: HTMLElement): number => places.get(row) ?? -1;
  const placed = rows.filter((row) => at(row) >= 0).sort((a, b) => at(a) - at(b));
  const wanted = rows.map((row) => (at(row) >= 0 && placed.shift()) || row);
  if (wanted.some((row, index) => row !== rows[index])) list.append(...wanted);
}
