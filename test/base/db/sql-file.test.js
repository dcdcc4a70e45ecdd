import assert from 'node:assert/strict';
import { test } from 'node:test';
import Database from 'better-sqlite3';
import fc from 'fast-check';
import { refuseTransactionControl, splitSqlFile } from '../../../dist/base/db/migrate/sql-file.js';

const HARMLESS = [
  "SELECT '; COMMIT; '' ; END'",
  'SELECT 1 AS "; commit", 2 AS [; end], 3 AS `; rollback`',
  'SELECT 1 /* ; COMMIT; */',
  "SELECT 1 -- it's ; COMMIT\n",
  'SELECT 1 -- \u2028; COMMIT\n',
  'SELECT CASE WHEN 1 THEN 2 END',
  'SAVEPOINT s; ROLLBACK TRANSACTION TO s; RELEASE s',
  'CREATE TEMP TRIGGER IF NOT EXISTS g AFTER INSERT ON t BEGIN SELECT CASE 1 WHEN 1 THEN 1 END; SELECT 2; END',
  'create trigger if not exists h before delete on t begin select raise(rollback, 1); /**/ end',
  '',
];
const ENDINGS = ['COMMIT', 'end transaction', 'Rollback', '/* x */commit', '\ufeffCOMMIT', 'ROLLBACK -- TO s\n'];

test('SQL is refused exactly when SQLite would end the transaction', () => {
  const harmless = fc.array(fc.constantFrom(...HARMLESS), { maxLength: 4 });
  const property = fc.property(harmless, fc.subarray(ENDINGS, { maxLength: 1 }), harmless, (...parts) => {
    const sql = parts.flat().join(';');
    const db = new Database(':memory:').exec('CREATE TABLE t (a); BEGIN').exec(sql);
    if (db.inTransaction) refuseTransactionControl(sql);
    else assert.throws(() => refuseTransactionControl(sql), /it has its own/);
    db.close();
  });
  fc.assert(property, { seed: 3, numRuns: 300 });
});

test('a file parts at its down line, and nowhere else', () => {
  for (const line of ['-- migrate:down', '--migrate:down  ', '-- MIGRATE: DOWN']) {
    assert.deepEqual(splitSqlFile(`A;\n${line}\nB;`), { up: 'A;\n', down: `${line}\nB;` });
  }
  for (const text of ["SELECT '\n-- migrate:down\n';", '-- This has no migrate:down part.\nA;']) {
    assert.deepEqual(splitSqlFile(text), { up: text });
  }
  assert.deepEqual(splitSqlFile('A;\n-- migrate:down\n-- To do'), { up: 'A;\n' });
  for (const line of [
    '-- migrate_down',
    '/* migrate:down */',
    '-- migrate:down now',
    '--- migrate:down',
    '-- +migrate Down',
  ]) {
    assert.throws(() => splitSqlFile(`A;\n${line}\nB;`), /line 2 looks like/);
  }
  assert.throws(() => splitSqlFile('-- migrate:down\nB;\n-- migrate:down'), /line 3 .* only once/);
});
