import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Context } from '../../base/context.js';
import { repeat, type Stop } from '../../base/jobs/repeat.js';
import { HOUR_MS } from '../../base/quantities.js';

const INTERVAL_MS = HOUR_MS;
/** Ids that are looked at in one turn, so that many followers hold up no reader. */
const SLICE = 1000;

/** Forgets those to whom nothing points. `columns` are all that do, each as `table.column`. */
export function startPeopleSweep({ db, log }: Context, columns: string[]): Stop {
  const uses = columns.map((column) => `EXISTS (SELECT 1 FROM ${column.split('.')[0]} WHERE ${column} = address)`);
  const unused = `people WHERE id > :from AND id <= :from + ${SLICE} AND NOT EXISTS
    (SELECT 1 FROM person_addresses WHERE person_id = people.id AND (${uses.join(' OR ')}))`;
  return repeat(log, 'people sweep', INTERVAL_MS, async () => {
    for (let from = 0; db.get('SELECT 1 FROM people WHERE id > ?', from); from += SLICE) {
      await nextTurn();
      if (db.get(`SELECT 1 FROM ${unused}`, { from })) await db.write(() => db.run(`DELETE FROM ${unused}`, { from }));
    }
  });
}
