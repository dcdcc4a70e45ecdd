import assert from 'node:assert/strict';
import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import Database from 'better-sqlite3';
import { SNAPSHOTS_KEPT } from '../../../dist/base/db/migrate/snapshot.js';
import { lastMigrationRun } from '../../../dist/base/db/migrate/status.js';
import { openDatabase } from '../../../dist/base/db/open.js';
import { UserError } from '../../../dist/base/errors.js';
import { defer } from '../../support/cleanup.js';
import { contents, POSTS, SHIPPED, workspace } from './support.js';

const refusal = (pattern) => (error) => {
  assert.ok(error instanceof UserError, error);
  assert.match(error.message, pattern);
  return true;
};

test('a fresh database gets every migration, in a private folder, and no snapshot', async (t) => {
  const site = workspace(t);
  await site.boot();
  await site.boot(() => assert.fail('Nothing is pending'));

  const ledger = site.rows('SELECT * FROM schema_migrations');
  assert.deepEqual(
    ledger.map((row) => [row.migration_name, row.checksum]),
    SHIPPED.map((file) => [file.name, file.checksum]),
  );
  assert.ok(ledger.every((row) => row.applied_at > Date.UTC(2020, 0) && row.duration_ms >= 0));
  assert.deepEqual(site.column('PRAGMA journal_mode'), ['wal']);
  assert.equal(statSync(site.config.DATA_DIR).mode & 0o777, 0o700);
  assert.deepEqual(site.backups(), []);

  const completions = site.logs.filter(({ event }) => event === 'migration_complete');
  assert.deepEqual(
    completions.map(({ outcome, count, retries, lock_wait_ms }) => [outcome, count, retries, lock_wait_ms]),
    [
      ['fresh', SHIPPED.length, 0, 0],
      ['up_to_date', 0, 0, 0],
    ],
  );
  const db = openDatabase(site.config.DATABASE_PATH);
  defer(t, () => db.close());
  const { at, durationMs, ...figures } = lastMigrationRun(db);
  assert.deepEqual(figures, { count: SHIPPED.length, lockWaitMs: 0, retries: 0 });
  assert.ok(at >= ledger.at(-1).applied_at && durationMs > 0);
});

test('files apply by number, and other files are passed over', async (t) => {
  const site = workspace(t, {
    ...POSTS,
    '10_ten.SQL': "UPDATE posts SET body = body || ' ten'",
    '9_nine.sql': "UPDATE posts SET body = body || ' nine'",
    'README.md': 'Text',
    '._001_posts.sql': '\0',
    '001_posts.sql~': 'Nonsense',
  });
  await site.boot();
  assert.deepEqual(site.column('SELECT body FROM posts'), ['first nine ten']);
});

test('other line ends and byte-order marks are no edit', async (t) => {
  const text = POSTS['001_posts.sql'];
  const site = workspace(t, { '001_posts.sql': `\ufeff${text.replaceAll('\n', '\r\n')}` });
  await site.boot();
  const wide = Buffer.from(`\ufeff${text}`, 'utf16le');
  for (const variant of [text, `${text}\n`, text.replaceAll('\n', '\r'), wide, Buffer.from(wide).swap16()]) {
    site.write({ '001_posts.sql': variant });
    assert.equal((await site.boot()).outcome, 'up_to_date');
  }
  assert.deepEqual(site.column('SELECT body FROM posts'), ['first']);
});

test('a refusal names its cause and changes nothing', async (t) => {
  const base = { ...POSTS, '003_tags.sql': 'CREATE TABLE tags (name);' };
  const cases = [
    [{ '001_posts.sql': `${POSTS['001_posts.sql']} -- more` }, /001_posts\.sql was edited/],
    [{ '004_a.sql': '', '4_b.mjs': '' }, /004_a\.sql and 4_b\.mjs .* same number/],
    [{ '002_late.sql': '' }, /002_late\.sql is older than 003_tags\.sql/],
    [{ '003_tags.sql': null }, /database is newer than this program.*003_tags\.sql/],
    [{ '001_posts.sql': null }, /001_posts\.sql is not in the migrations folder/],
    [{ '003_tags.sql': null, '003_renamed.sql': base['003_tags.sql'] }, /003_tags\.sql is not in the/],
    [{ '001_posts.sql': null, '003_tags.sql': null }, /holds no migrations/],
    [{ 'add_column.sql': '' }, /add_column\.sql is not named like a migration/],
    [{ '004_script.js': '' }, /004_script\.js is not named like/],
    [{ '004_x.sql': Buffer.from("SELECT 'caf\xe9'", 'latin1') }, /004_x\.sql is not UTF-8/],
    [{ '004_x.mjs': Buffer.from('\ufeffexport const up = () => {};', 'utf16le') }, /004_x\.mjs is not UTF-8/],
    [{ '004_x.sql': 'SELECT 1;\0DROP TABLE posts' }, /004_x\.sql is not UTF-8/],
    [{ '004_x.sql': 'DELETE FROM posts; commit' }, /004_x\.sql is refused: it has its own COMMIT/],
    [{ '004_x.sql': 'SELECT 1;\n-- migrate:down\nBEGIN; SELECT 1; END;' }, /its own BEGIN/],
    [{ '004_x.sql': 'SELECT 1;\n-- migrate down\nDROP TABLE posts;' }, /004_x\.sql is refused: line 2 looks like/],
    [{ '004_x.mjs': 'export const down = () => {};' }, /004_x\.mjs is refused: .* named up/],
    [{ '004_x.mjs': 'export function up( {' }, /004_x\.mjs is refused: Unexpected/],
  ];
  const site = workspace(t, base);
  await site.boot();
  const before = contents(site.config.DATA_DIR);
  for (const [files, pattern] of cases) {
    site.write(files);
    await assert.rejects(site.boot(), refusal(pattern));
    assert.deepEqual(contents(site.config.DATA_DIR), before, String(pattern));
    site.write(Object.fromEntries(Object.keys(files).map((name) => [name, base[name] ?? null])));
  }
});

test('a file that is no database, or a damaged one, is refused and left alone', async (t) => {
  const site = workspace(t);
  mkdirSync(site.config.DATA_DIR);
  const header = new Database(':memory:').exec('CREATE TABLE t (a)').serialize().subarray(0, 100);
  for (const [bytes, pattern] of [
    ['Dear diary\n', /starpunk\.db is not a SQLite database/],
    ['x', /starpunk\.db is not a SQLite database/],
    [Buffer.concat([header, Buffer.alloc(8092, 0xaa)]), /starpunk\.db is damaged/],
  ]) {
    writeFileSync(site.config.DATABASE_PATH, bytes);
    const before = contents(site.config.DATA_DIR);
    await assert.rejects(site.boot(), refusal(pattern));
    assert.deepEqual(contents(site.config.DATA_DIR), before);
  }
});

test('a failure rolls back every pending migration and names the file and the cause', async (t) => {
  const script = (body) => ({ '003_bad.mjs': `export async function up(db) { ${body} }` });
  const cases = [
    [{ '003_bad.sql': 'DELETE FROM posts; SELECT * FROM nowhere' }, /003_bad\.sql failed: no such table: nowhere/],
    [{ '003_bad.sql': 'INSERT OR ROLLBACK INTO posts VALUES (1, 1)' }, /003_bad\.sql failed: UNIQUE/],
    [{ '003_bad.sql': 'VACUUM' }, /003_bad\.sql failed: cannot VACUUM/],
    [
      { '003_bad.sql': 'INSERT INTO likes VALUES (7)' },
      /003_bad\.sql failed: .* foreign key from likes to posts in 1 row/,
    ],
    [{ '003_bad.sql': 'PRAGMA max_page_count = 20; INSERT INTO posts VALUES (2, zeroblob(999999))' }, /disk is full/],
    [script("await 0; throw new Error('no luck')"), /003_bad\.mjs failed: no luck/],
    [script("db.exec('SELECT 1').exec('COMMIT')"), /003_bad\.mjs failed: it has its own COMMIT/],
    [script("db.prepare('END').run()"), /its own END/],
    [script("db.prepare('SELECT 1').database.exec('COMMIT')"), /its own COMMIT/],
    [
      script("try { db.exec('INSERT OR ROLLBACK INTO posts VALUES (1, 1)') } catch {} db.exec('DELETE FROM posts')"),
      /went on after/,
    ],
    [script('db.close()'), /003_bad\.mjs failed: it ended the transaction/],
    [script('process.exit(0)'), /003_bad\.mjs stopped before its end/],
    [script('await new Promise(() => {})'), /003_bad\.mjs stopped before its end/],
    [
      script("db.prepare('SELECT * FROM posts').iterate().next(); throw new Error('no luck')"),
      /no luck.*\nThe rollback failed/,
    ],
  ];
  const site = workspace(t, POSTS);
  await site.boot();
  const schema = site.schema();
  site.write({ '002_likes.sql': 'CREATE TABLE likes (post REFERENCES posts);' });
  for (const [files, pattern] of cases) {
    site.write(files);
    await assert.rejects(site.boot(), refusal(pattern));
    assert.deepEqual([site.schema(), site.ledger()], [schema, ['001_posts.sql']], String(pattern));
    assert.deepEqual(site.column('SELECT body FROM posts'), ['first']);
    site.write({ [Object.keys(files)[0]]: null });
  }
  assert.equal(site.backups().length, 1, 'repeated tries share one snapshot');
});

test('rebuilding a table keeps the rows that refer to it, and old orphans block nothing', async (t) => {
  const site = workspace(t, {
    ...POSTS,
    '002_likes.sql': 'CREATE TABLE likes (post REFERENCES posts ON DELETE CASCADE); INSERT INTO likes VALUES (1);',
  });
  await site.boot();
  site.exec('PRAGMA foreign_keys = OFF; INSERT INTO likes VALUES (99)');
  site.write({
    '003_rebuild.sql': `CREATE TABLE new_posts (id INTEGER PRIMARY KEY, body TEXT NOT NULL);
      INSERT INTO new_posts SELECT * FROM posts;
      DROP TABLE posts;
      ALTER TABLE new_posts RENAME TO posts;`,
  });
  assert.deepEqual(await site.boot(), { outcome: 'applied', migrations: ['003_rebuild.sql'] });
  assert.deepEqual(site.column('SELECT post FROM likes'), [1, 99]);
  site.exec('DELETE FROM posts');
  assert.deepEqual(site.column('SELECT post FROM likes'), [99]);
});

test('a script gets the database and three helpers', async (t) => {
  const site = workspace(t, {
    ...POSTS,
    '002_script.mjs': `export async function up(db, { tableExists, columnExists, indexExists }) {
      db.exec('CREATE INDEX by_body ON posts (body)');
      db.function('shout', (text) => text.toUpperCase());
      const found = [tableExists('POSTS'), tableExists('by_body'), columnExists('posts', 'body'), columnExists('posts', 'x'),
        columnExists('x', 'body'), indexExists('by_body'), indexExists('posts')];
      setInterval(() => {}, 1000);
      await 0;
      db.transaction(() => db.prepare("UPDATE posts SET body = shout(body) || ' ' || ?").run(found.join()))();
    }`,
  });
  await site.boot();
  assert.deepEqual(site.column('SELECT body FROM posts'), ['FIRST true,false,true,false,false,true,false']);
});

test('each upgrade saves the database as it was, WAL included, and only the last snapshots stay', async (t) => {
  const site = workspace(t, POSTS);
  await site.boot();
  mkdirSync(site.config.backupsDir);
  writeFileSync(join(site.config.backupsDir, 'mine.db'), 'Not a snapshot');
  const writer = new Database(site.config.DATABASE_PATH);
  defer(t, () => writer.close());
  for (let number = 2; number <= SNAPSHOTS_KEPT + 2; number++) {
    writer.exec(`UPDATE posts SET body = 'before ${number}'`);
    site.write({ [`${number}_step.sql`]: "UPDATE posts SET body = 'after'" });
    await site.boot();
  }
  const [mine, ...snapshots] = site.backups().map((name) => join(site.config.backupsDir, name));
  assert.match(mine, /mine\.db$/);
  const bodies = snapshots.map((path) => {
    assert.equal(statSync(path).mode & 0o777, 0o600);
    const snapshot = new Database(path, { readonly: true });
    defer(t, () => snapshot.close());
    return snapshot.prepare('SELECT body FROM posts').pluck().get();
  });
  assert.deepEqual(bodies, ['before 3', 'before 4', 'before 5', 'before 6', 'before 7']);
});

test('without a snapshot there is no upgrade', async (t) => {
  const site = workspace(t, POSTS);
  await site.boot();
  mkdirSync(join(site.config.backupsDir, '.snapshot.partial'), { recursive: true });
  site.write({ '002_wipe.sql': 'DELETE FROM posts' });
  await assert.rejects(site.boot(), refusal(/Cannot save a snapshot in .*backups/));
  assert.deepEqual(site.column('SELECT body FROM posts'), ['first']);
});
