import type { Db } from '../../../base/db/db.js';
import { marksOf } from '../../../core/following/addresses.js';
import type { NewSource, Source } from '../../../core/following/source.js';
import { addSource, listSources } from '../../../core/following/store.js';
import type { Line, Unusable } from './line.js';

export interface SortedList<Added = Source> {
  added: Added[];
  /** What was on our list already. */
  known: Source[];
  failures: Unusable[];
}

/** What a list would add. An entry that it holds twice, as readers do for two folders, counts once. */
export function sortList(db: Db, lines: Line[]): SortedList<NewSource> {
  const followed = new Map(listSources(db).flatMap((source) => marksOf(source).map((mark) => [mark, source])));
  const seen = new Set<string>();
  const sorted: SortedList<NewSource> = { added: [], known: [], failures: lines.filter((line) => 'reason' in line) };
  for (const { source } of lines.filter((line) => 'source' in line)) {
    const marks = marksOf(source);
    if (marks.some((mark) => seen.has(mark))) continue;
    for (const mark of marks) seen.add(mark);
    const known = marks.map((mark) => followed.get(mark)).find(Boolean);
    if (known) sorted.known.push(known);
    else sorted.added.push(source);
  }
  return sorted;
}

/** Asks nobody, and leaves what is there already as the owner has it. Call it inside a write. */
export function addList(db: Db, lines: Line[]): SortedList {
  const sorted = sortList(db, lines);
  return { ...sorted, added: sorted.added.map((source) => addSource(db, source)) };
}
