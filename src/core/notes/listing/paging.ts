/** A place in the order of notes. Many can share an instant, so the id breaks ties. */
export interface Cursor {
  publishedAt: number;
  id: number;
}

export function formatCursor({ publishedAt, id }: Cursor): string {
  return `${publishedAt}_${id}`;
}

export function parseCursor(text: string): Cursor | undefined {
  const [, publishedAt, id] = /^(-?\d{1,15})_(\d{1,15})$/.exec(text) ?? [];
  return publishedAt && id ? { publishedAt: +publishedAt, id: +id } : undefined;
}

export interface Window {
  limit: number;
  /** Only older notes than this. */
  before?: Cursor;
  /** Only newer notes than this: those nearest to it. */
  after?: Cursor;
}

const { MIN_SAFE_INTEGER: EARLIEST, MAX_SAFE_INTEGER: LATEST } = Number;

/**
 * Seeks in an index, so that the last page costs what the first does. SQLite would seek by the time alone and then
 * scan all notes of that instant, so the tie and the rest are read as two ranges. With a bare parameter as
 * its limit, a statement would be prepared anew for each run.
 */
export function readWindow<T>(
  select: (clauses: string, parameters: object) => T[],
  { source, time, id }: { source: string; time: string; id: string },
  { limit, before, after, from = EARLIEST, until = LATEST }: Window & { from?: number; until?: number },
): T[] {
  const cursor = after ?? before;
  const [beyond, direction] = after ? ['>', 'ASC'] : ['<', 'DESC'];
  const tied =
    cursor && cursor.publishedAt >= from && cursor.publishedAt < until
      ? select(
          `${source} AND ${time} = :publishedAt AND ${id} ${beyond} :id ORDER BY ${id} ${direction} LIMIT +:limit`,
          {
            publishedAt: cursor.publishedAt,
            id: cursor.id,
            limit,
          },
        )
      : [];
  const rest = select(
    `${source} AND ${time} >= :from AND ${time} < :until ORDER BY ${time} ${direction}, ${id} ${direction} LIMIT +:limit`,
    {
      from: after ? Math.max(from, after.publishedAt + 1) : from,
      until: before && !after ? Math.min(until, before.publishedAt) : until,
      limit: limit - tied.length,
    },
  );
  return after ? [...tied, ...rest].reverse() : [...tied, ...rest];
}
