import type { Context } from '../../base/context.js';
import { repeat, type Stop } from '../../base/jobs/repeat.js';

const INTERVAL_MS = 3_600_000;

/** Forgets those to whom nothing points. `columns` are all that do, each as `table.column`. */
export function startPeopleSweep({ db, log }: Context, columns: string[]): Stop {
  const uses = columns.map((column) => `EXISTS (SELECT 1 FROM ${column.split('.')[0]} WHERE ${column} = address)`);
  const unused = `people WHERE NOT EXISTS
    (SELECT 1 FROM person_addresses WHERE person_id = people.id AND (${uses.join(' OR ')}))`;
  return repeat(log, 'people sweep', INTERVAL_MS, async () => {
    if (db.get(`SELECT 1 FROM ${unused} LIMIT 1`)) await db.write(() => db.run(`DELETE FROM ${unused}`));
  });
}
