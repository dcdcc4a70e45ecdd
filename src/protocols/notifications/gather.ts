import type { Db } from '../../base/db/db.js';
import type { ActivityEvent, EventKind } from '../../core/activity/event.js';
import { SHOWN, selectEvents } from '../../core/activity/store.js';

/** With the lengths in compose.ts, this keeps a message under 3 KB in any script. */
const MAX_LINES = 3;

/** Events that are told in one line, such as the likes of a note, by the newest of them. */
export interface Line {
  event: ActivityEvent;
  count: number;
}

/** All that there is to tell. */
export interface Gathered {
  counts: { kind: EventKind; count: number }[];
  /** The newest few. */
  lines: Line[];
}

const UNTOLD = `FROM activity WHERE id > :after AND kind IN (SELECT value FROM json_each(:kinds))
  AND read_at IS NULL AND NOT is_mended AND ${SHOWN}`;

/** The events of these kinds after the one with the id `after`, if they still stand and the owner has not read them. */
export function gather(db: Db, kinds: EventKind[], after: number): Gathered {
  const range = { after, kinds: JSON.stringify(kinds) };
  const lines = db.all<{ newest: number; count: number }>(
    `SELECT max(id) AS newest, count(*) AS count ${UNTOLD}
     GROUP BY kind, coalesce(fold, iif(kind = 'follow', '', id)) ORDER BY newest DESC LIMIT ${MAX_LINES}`,
    range,
  );
  return {
    counts: db.all(`SELECT kind, count(*) AS count ${UNTOLD} GROUP BY kind ORDER BY count DESC, kind`, range),
    lines: lines.flatMap(({ newest, count }) =>
      selectEvents(db, 'WHERE id = :newest', { newest }).map((event) => ({ event, count })),
    ),
  };
}
