import type { Connection } from '../open.js';
import { RUNNER_TABLES } from './ledger.js';
import { normalWords } from './sql-tokens.js';

interface SchemaObject {
  type: string;
  name: string;
  sql: string;
}

interface Column {
  cid: number;
  name: string;
  type: string;
  required: number;
  fallback: string | null;
  pk: number;
  hidden: number;
}

// A virtual table's shadow tables follow from its definition, and their form depends on SQLite's version.
const OBJECTS = `SELECT type, name, sql FROM sqlite_schema
  WHERE name NOT GLOB 'sqlite_*' AND tbl_name NOT IN (?, ?)
    AND tbl_name NOT IN (SELECT name FROM pragma_table_list WHERE type = 'shadow')`;

const COLUMNS = `SELECT cid, name, type, "notnull" AS required, dflt_value AS fallback, pk, hidden
  FROM pragma_table_xinfo(?)`;

const KEYS = `SELECT iif(list.origin = 'pk', 'primary key', 'unique') || ' (' || (
    SELECT group_concat(name || iif(coll = 'BINARY', '', ' collate ' || coll) || iif("desc", ' desc', ''), ', ')
    FROM pragma_index_xinfo(list.name) WHERE key
  ) || ')' FROM pragma_index_list(?) AS list WHERE origin <> 'c'`;

// A reference that names no column means the parent's primary key.
const REFERENCES = `SELECT 'foreign key (' || group_concat("from", ', ') || ') references ' || "table" || ' (' ||
    group_concat(coalesce("to", (SELECT name FROM pragma_table_info("table") WHERE pk = seq + 1), ''), ', ') ||
    ') on delete ' || on_delete || ' on update ' || on_update
  FROM pragma_foreign_key_list(?) GROUP BY id`;

const OPTIONS = `SELECT 'strict' FROM pragma_table_list(:name) WHERE strict
  UNION ALL SELECT 'without rowid' FROM pragma_table_list(:name) WHERE wr`;

/** The structure of a database as sorted, readable facts. Two databases are alike when their facts are. */
export function describeSchema(connection: Connection): string[] {
  const objects = connection.prepare<string[], SchemaObject>(OBJECTS).all(...RUNNER_TABLES);
  const facts = objects.flatMap(({ type, name, sql }) => {
    const words = normalWords(sql);
    if (type !== 'table' || words[1] === 'virtual') return [readable(words.slice(1).filter((word) => word !== 'asc'))];
    return [...reportedFacts(connection, name), ...writtenFacts(words)].map(
      (fact) => `table ${name.toLowerCase()}: ${fact}`,
    );
  });
  return [...new Set(facts)].sort();
}

function readable(words: string[]): string {
  return words.reduce((text, word) => text + (/^[,).;]$/.test(word) || /(^|[(.])$/.test(text) ? '' : ' ') + word, '');
}

function reportedFacts(connection: Connection, table: string): string[] {
  const facts = (sql: string, parameter: unknown): string[] =>
    connection.prepare<[unknown], string>(sql).pluck().all(parameter);
  const constraints = [...facts(KEYS, table), ...facts(REFERENCES, table), ...facts(OPTIONS, { name: table })];
  const columns = connection.prepare<[string], Column>(COLUMNS).all(table);
  return [...columns.map(describeColumn), ...constraints.map((fact) => fact.toLowerCase())];
}

function describeColumn({ cid, name, type, required, fallback, pk, hidden }: Column): string {
  const value = readable(normalWords(fallback ?? 'null'));
  const parts = [
    `column ${cid + 1} is ${name.toLowerCase()}`,
    readable(normalWords(type)),
    pk > 0 && 'primary key',
    required > 0 && 'not null',
    value !== 'null' && `default ${value}`,
    hidden > 0 && (hidden === 3 ? 'stored' : 'virtual'),
  ];
  return parts.filter(Boolean).join(' ');
}

/** What no pragma reports, and so has to be read from the CREATE TABLE statement. */
function* writtenFacts(words: string[]): Iterable<string> {
  let depth = 0;
  let column = '';
  for (const [index, word] of words.entries()) {
    const next = words[index + 1] ?? '';
    if (word === '(') depth++;
    if (word === ')') depth--;
    if (depth !== 1) continue;
    if (word === '(' || word === ',') column = next;
    else if (word === 'check' && next === '(') yield `check ${bracketed(words, index + 1)}`;
    else if (word === 'as' && next === '(') yield `${column} is generated as ${bracketed(words, index + 1)}`;
    else if (word === 'collate' && next !== 'binary') yield `${column} has collation ${next}`;
    else if (word === 'on' && next === 'conflict') yield `on conflict ${words[index + 2]}`;
    else if (word === 'initially' && next === 'deferred') yield 'a deferred foreign key';
    else if (word === 'autoincrement') yield word;
  }
}

function bracketed(words: string[], start: number): string {
  let depth = 0;
  const rest = words.slice(start);
  const end = rest.findIndex((word) => (word === '(' ? ++depth : word === ')' ? --depth : depth) === 0);
  return readable(rest.slice(0, end + 1));
}
