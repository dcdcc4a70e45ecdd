import type { Db } from '../../base/db/db.js';
import type { NewSource, Source, SourceKind } from './source.js';

type Row = Omit<Source, 'isMuted' | 'hidesBoosts'> & { isMuted: number; hidesBoosts: number };

const BLANK = {
  name: '',
  ownName: '',
  handle: '',
  page: '',
  folder: '',
  remark: '',
  followId: '',
  isMuted: false,
  hidesBoosts: false,
};

function selectSources(db: Db, clauses: string, ...parameters: (string | number)[]): Source[] {
  const sql = `SELECT id, kind, address, name, own_name AS ownName, handle, page, folder, state, remark,
    follow_id AS followId, is_muted AS isMuted, hides_boosts AS hidesBoosts FROM sources ${clauses}`;
  return db
    .all<Row>(sql, ...parameters)
    .map((row) => ({ ...row, isMuted: row.isMuted === 1, hidesBoosts: row.hidesBoosts === 1 }));
}

function rowOf(source: Source): Row {
  return { ...source, isMuted: +source.isMuted, hidesBoosts: +source.hidesBoosts };
}

export function findSource(db: Db, id: number): Source | undefined {
  return selectSources(db, 'WHERE id = ?', id)[0];
}

export function findSourceAt(db: Db, kind: SourceKind, address: string): Source | undefined {
  return selectSources(db, 'WHERE address = ? AND kind = ?', address, kind)[0];
}

export function followsAnybody(db: Db): boolean {
  return db.get('SELECT 1 FROM sources LIMIT 1') !== undefined;
}

/** In the order of following. */
export function listSources(db: Db, kind?: SourceKind): Source[] {
  return kind ? selectSources(db, 'WHERE kind = ? ORDER BY id', kind) : selectSources(db, 'ORDER BY id');
}

/** One that is there already is returned as it is. Call it inside a write, like the two below. */
export function addSource(db: Db, given: NewSource): Source {
  const known = findSourceAt(db, given.kind, given.address);
  if (known) return known;
  const last = db.get<{ id: number | null }>('SELECT max(id) AS id FROM sources')?.id ?? 0;
  const source: Source = { ...BLANK, state: 'following', ...given, id: Math.max(Date.now(), last + 1) };
  db.run(
    `INSERT INTO sources (id, kind, address, name, own_name, handle, page, folder, state, remark, follow_id, is_muted,
       hides_boosts)
     VALUES (:id, :kind, :address, :name, :ownName, :handle, :page, :folder, :state, :remark, :followId, :isMuted, :hidesBoosts)`,
    rowOf(source),
  );
  return source;
}

/** Undefined if it is not followed any more. */
export function changeSource(db: Db, id: number, changes: Partial<Omit<Source, 'id' | 'kind'>>): Source | undefined {
  const before = findSource(db, id);
  if (!before) return undefined;
  const source = { ...before, ...changes };
  db.run(
    `UPDATE sources SET address = :address, name = :name, own_name = :ownName, handle = :handle, page = :page,
       folder = :folder, state = :state, remark = :remark, follow_id = :followId, is_muted = :isMuted,
       hides_boosts = :hidesBoosts WHERE id = :id`,
    rowOf(source),
  );
  return source;
}

/** Its posts leave the timeline at once, and the cache at the next upkeep. */
export function removeSource(db: Db, id: number): void {
  db.run('DELETE FROM sources WHERE id = ?', id);
}

/** The ids of the sources whose own posts are in the timeline, and of those whose boosts are, as JSON. */
export function shownSources(db: Db): { posting: string; boosting: string } {
  const sql = `SELECT json_group_array(id) AS posting, json_group_array(id) FILTER (WHERE NOT hides_boosts) AS boosting
    FROM sources WHERE NOT is_muted`;
  return db.get(sql) ?? { posting: '[]', boosting: '[]' };
}
