import assert from 'node:assert/strict';
import { mkdirSync } from 'node:fs';
import { test } from 'node:test';
import Database from 'better-sqlite3';
import { DIFFERENCES_SHOWN } from '../../../dist/base/db/migrate/adopt.js';
import { resetLedger } from '../../../dist/base/db/migrate/by-hand.js';
import { describeSchema } from '../../../dist/base/db/migrate/schema.js';
import { contents, POSTS, SHIPPED, workspace } from './support.js';

const EARLY_INSTALL = `create table if not exists "auth_state"(state text primary key,
  created_at timestamp default current_timestamp not null, [expires_at] TIMESTAMP NOT NULL, redirect_uri TEXT);
  INSERT INTO auth_state VALUES ('abc', '2025-01-01 10:00:00', '2025-01-01 10:05:00', '/admin');`;

function existing(t, sql) {
  const site = workspace(t);
  mkdirSync(site.config.DATA_DIR);
  site.exec(sql);
  return site;
}

test('an early install gets the full schema and keeps its rows', async (t) => {
  const fresh = workspace(t);
  await fresh.boot();
  // A runner that failed can have left an empty ledger behind.
  for (const leftover of ['', 'CREATE TABLE schema_migrations (id INTEGER PRIMARY KEY, migration_name TEXT)']) {
    const site = existing(t, EARLY_INSTALL + leftover);
    assert.deepEqual(await site.boot(), { outcome: 'adopted', migrations: SHIPPED.slice(1).map(({ name }) => name) });
    assert.deepEqual(site.rows('SELECT state, expires_at, redirect_uri, code_verifier FROM auth_state'), [
      { state: 'abc', expires_at: '2025-01-01 10:05:00', redirect_uri: '/admin', code_verifier: '' },
    ]);
    assert.deepEqual(site.using(describeSchema), fresh.using(describeSchema));
    assert.deepEqual([site.ledger(), site.column('PRAGMA journal_mode')], [fresh.ledger(), ['wal']]);
    assert.equal(site.backups().length, 1);
  }
});

test('any other schema is refused with its differences, and left as it was', async (t) => {
  const wide = Array.from({ length: DIFFERENCES_SHOWN + 2 }, (_, index) => `c${index}`);
  for (const [sql, pattern] of [
    [`${EARLY_INSTALL} CREATE TABLE wp_posts (id)`, /closest is 001_auth_state\.sql:\n {2}unexpected: table wp_posts/],
    [
      EARLY_INSTALL.replace('redirect_uri TEXT', 'return_to TEXT'),
      /unexpected: .*return_to text\n {2}missing: .*redirect_uri text/,
    ],
    [`${EARLY_INSTALL} CREATE TABLE wide (${wide})`, /\n {2}and 2 more\n/],
    [
      "CREATE TABLE schema_migrations (version); INSERT INTO schema_migrations VALUES ('1')",
      /written by another program/,
    ],
  ]) {
    const site = existing(t, sql);
    const before = contents(site.config.DATA_DIR);
    await assert.rejects(site.boot(), pattern);
    assert.deepEqual(contents(site.config.DATA_DIR), before);
  }
});

test('after a reset, a migration that changes only data runs neither twice nor never', async (t) => {
  const append = (word) => `UPDATE posts SET body = body || ' ${word}'`;
  const site = workspace(t, { ...POSTS, '002_a.sql': append('a') });
  await site.boot();
  await resetLedger(site.config, site.log);
  await resetLedger(site.config, site.log);
  site.write({ '003_b.sql': append('b') });
  assert.deepEqual(await site.boot(), { outcome: 'adopted', migrations: ['003_b.sql'] });
  assert.deepEqual(site.column('SELECT body FROM posts'), ['first a b']);
});

test('schemas are compared by structure, not by spelling', () => {
  const facts = (sql) =>
    describeSchema(new Database(':memory:').exec(`CREATE TABLE p (id INTEGER PRIMARY KEY); ${sql}`));
  const table = (columns, rest = '') => `CREATE TABLE t (${columns}) ${rest}`;
  const index = (definition) => `${table('a, b')}; CREATE ${definition}`;
  const alike = [
    [table('a TEXT UNIQUE, b INT DEFAULT (1)'), 'create table "T"(`A` text /* note */, [b] int default 1, unique (a))'],
    [table('a TEXT PRIMARY KEY'), table('a TEXT, CONSTRAINT k PRIMARY KEY (a)')],
    [table('a REFERENCES p'), table('a, FOREIGN KEY (a) REFERENCES "p" (id) ON DELETE NO ACTION')],
    [table('a CHECK (a != 0)'), table('a, check(A<>0)')],
    [table('a, b TEXT'), `${table('a')}; ALTER TABLE t ADD COLUMN b TEXT DEFAULT NULL; ANALYZE`],
    [index('INDEX i ON t (a) WHERE b = 1'), index('index if not exists "i" on t(a asc) where b==1')],
    ["CREATE VIRTUAL TABLE s USING fts5 (a, content = '')", "create virtual table s using fts5(a,content='')"],
  ];
  for (const [one, other] of alike) assert.deepEqual(facts(one), facts(other));

  const columnTraits = [
    '',
    'TEXT',
    'INT',
    'NOT NULL',
    'UNIQUE',
    'UNIQUE ON CONFLICT IGNORE',
    'PRIMARY KEY',
    "DEFAULT 'x'",
    "DEFAULT 'X'",
    'COLLATE NOCASE',
    'CHECK (a > 0)',
    'CHECK (a > 1)',
    'INTEGER PRIMARY KEY',
    'INTEGER PRIMARY KEY AUTOINCREMENT',
    'REFERENCES p',
    'REFERENCES p ON DELETE CASCADE',
    'REFERENCES p DEFERRABLE INITIALLY DEFERRED',
    'AS (b + 1)',
    'AS (b + 2)',
    'AS (b + 2) STORED',
  ];
  const distinct = [
    ...columnTraits.map((trait) => table(`a ${trait}, b`)),
    ...['', 'STRICT', 'WITHOUT ROWID'].map((option) => table('a TEXT NOT NULL PRIMARY KEY', option)),
    ...['(a)', '(b)', '(a DESC)', '(lower(a))', '(a) WHERE b'].map((key) => index(`INDEX i ON t ${key}`)),
    index('UNIQUE INDEX i ON t (a)'),
    ...['a', 'b'].map((column) => index(`VIEW v AS SELECT ${column} FROM t`)),
    ...['INSERT', 'DELETE'].map((event) => index(`TRIGGER g AFTER ${event} ON t BEGIN SELECT 1; END`)),
    ...['ascii', 'porter'].map((name) => `CREATE VIRTUAL TABLE s USING fts5 (a, tokenize = '${name}')`),
    table('b, a'),
  ];
  const seen = new Map();
  for (const sql of distinct) {
    const key = facts(sql).join('\n');
    assert.equal(seen.get(key), undefined, `is taken for ${sql}`);
    seen.set(key, sql);
  }
});
