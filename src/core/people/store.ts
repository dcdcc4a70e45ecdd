import type { Db } from '../../base/db/db.js';
import type { Looks, Person, Rule } from './person.js';

const RULES = 'mention_accounts CROSS JOIN person_addresses ON address = account';

/** SQL for every address of those who have a rule. */
export const RULED_ADDRESSES = `SELECT address FROM person_addresses WHERE person_id IN (SELECT person_id FROM ${RULES})`;

/**
 * Two people with a rule each can turn out to be one. Then the block counts, which sorts first: lifting it takes a
 * tap, and what trust lets through has been seen.
 */
const COLUMNS = `id, name, handle, url, face_url AS faceUrl, source,
  (SELECT min(rule) FROM person_addresses CROSS JOIN mention_accounts ON account = address WHERE person_id = id) AS rule,
  (SELECT json_group_array(address) FROM person_addresses WHERE person_id = id) AS addresses`;

function selectPeople(db: Db, clauses: string, ...parameters: string[]): Person[] {
  const sql = `SELECT ${COLUMNS} FROM people ${clauses}`;
  return db
    .all<Omit<Person, 'addresses'> & { addresses: string }>(sql, ...parameters)
    .map((row) => ({ ...row, addresses: JSON.parse(row.addresses) }));
}

/** By any of their addresses, such as the `account` of a response, a message or a follower. */
export function findPerson(db: Db, address: string): Person | undefined {
  return selectPeople(db, 'WHERE id = (SELECT person_id FROM person_addresses WHERE address = ?)', address)[0];
}

export function peopleWithRules(db: Db): Person[] {
  return selectPeople(db, `WHERE id IN (SELECT person_id FROM ${RULES}) ORDER BY rule DESC, handle, url`);
}

/** Those who are known by an address that has this text in it, and by one that has not. */
export function peoplePartlyAt(db: Db, text: string): Person[] {
  const ids = 'SELECT person_id FROM person_addresses GROUP BY 1 HAVING count(DISTINCT instr(address, ?) > 0) = 2';
  return selectPeople(db, `WHERE id IN (${ids})`, text);
}

export function insertPerson(db: Db, looks: Looks): Person {
  const sql =
    'INSERT INTO people (name, handle, url, face_url, source) VALUES (:name, :handle, :url, :faceUrl, :source)';
  return { ...looks, id: Number(db.run(sql, looks).lastInsertRowid), addresses: [], rule: null };
}

export function storeLooks(db: Db, id: number, looks: Looks): void {
  db.run(
    'UPDATE people SET name = :name, handle = :handle, url = :url, face_url = :faceUrl, source = :source WHERE id = :id',
    { ...looks, id },
  );
}

/** `account` is one of the person's addresses. */
export function storeRule(db: Db, { id, handle }: Person, account: string, rule: Rule | null): void {
  db.run(
    'DELETE FROM mention_accounts WHERE account IN (SELECT address FROM person_addresses WHERE person_id = ?)',
    id,
  );
  if (rule) db.run('INSERT INTO mention_accounts VALUES (?, ?, ?)', account, handle || account, rule);
}

export function storeAddress(db: Db, id: number, address: string): void {
  db.run('INSERT OR REPLACE INTO person_addresses VALUES (?, ?)', address, id);
}

export function removePerson(db: Db, id: number): void {
  db.run('DELETE FROM people WHERE id = ?', id);
}
