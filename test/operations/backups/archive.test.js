import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import {
  chownSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { gunzipSync, gzipSync } from 'node:zlib';
import Database from 'better-sqlite3';
import fc from 'fast-check';
import { extract, pack } from 'tar-stream';
import { deleteMedia } from '../../../dist/core/media/library.js';
import { ArchiveWriter } from '../../../dist/operations/backups/archive/writer.js';
import { backUp } from '../../../dist/operations/backups/making/archive.js';
import { restore } from '../../../dist/operations/backups/restoring/from-file.js';
import { contents, POSTS, workspace } from '../../base/db/support.js';
import { defer } from '../../support/cleanup.js';
import { tempFolder } from '../../support/folders.js';
import { audio, video } from '../../support/images.js';
import { saveMedia } from '../../support/media.js';
import { rawRequest } from '../../support/net.js';
import { MAIN, startProgram } from '../../support/program.js';
import { openSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

const upload = async (context, bytes) =>
  (
    await saveMedia(
      context,
      (async function* () {
        yield bytes;
      })(),
    )
  ).name;

/** A stopped site with one post and one media file, and a backup of it. */
async function backedUp(t) {
  const site = workspace(t, POSTS);
  await site.boot();
  mkdirSync(site.config.mediaDir);
  writeFileSync(join(site.config.mediaDir, 'a.mp3'), audio());
  const file = join(tempFolder(t), 'site.tar.gz');
  await backUp(site.config, file);
  return { ...site, file };
}

/** The archive with its `[header, bytes]` entries changed, and otherwise sound. */
async function repacked(file, change) {
  const entries = [];
  const reader = extract();
  reader.end(gunzipSync(readFileSync(file)));
  for await (const entry of reader) {
    const chunks = [];
    for await (const chunk of entry) chunks.push(chunk);
    entries.push([{ name: entry.header.name }, Buffer.concat(chunks)]);
  }
  const writer = pack();
  for (const [header, bytes] of change(entries)) writer.entry(header, bytes);
  writer.finalize();
  const chunks = [];
  for await (const chunk of writer) chunks.push(chunk);
  return gzipSync(Buffer.concat(chunks));
}

test('a running site is backed up, refuses a restore, and is restored once it has stopped', async (t) => {
  const site = workspace(t);
  const file = join(tempFolder(t), 'my site.tar.gz');
  const program = await startProgram(t, { ...site.env, WORKERS: '2' });
  const { context, publish } = await openSite(t, program.env);
  await publish('Before the backup');
  const early = await upload(context, audio());
  writeFileSync(join(site.config.mediaDir, '.incoming', 'partial'), 'Half an upload');
  assert.match((await site.run('backup', file)).stdout, /^Saved the database and 1 media file in/);
  assert.equal(statSync(file).mode & 0o777, 0o600);
  assert.deepEqual(readdirSync(dirname(file)), ['my site.tar.gz']);

  await publish('After the backup');
  const late = await upload(context, video());
  context.db.close();
  const refused = await site.run('restore', file);
  assert.equal(refused.code, 1);
  assert.match(refused.stderr, /is in use: the server is running/);
  assert.match((await rawRequest(program.url)).text, /After the backup/);

  // A kill leaves the latest note in the WAL, and would leave any lock file behind.
  await program.kill();
  const { code, stdout, stderr } = await site.run('restore', file);
  assert.equal(code, 0, stderr);
  const kept = /is kept in (.*)/.exec(stdout)[1];
  assert.deepEqual(
    Object.keys(contents(kept)).sort(),
    ['media', `media/${early}`, `media/${late}`, 'starpunk.db'].sort(),
  );
  const replaced = new Database(join(kept, 'starpunk.db'));
  defer(t, () => replaced.close());
  assert.equal(replaced.prepare('SELECT count(*) FROM notes').pluck().get(), 2);
  const [generation] = site.column('SELECT generation FROM site_state');
  assert.ok(generation > replaced.prepare('SELECT generation FROM site_state').pluck().get(), 'no ETag is reused');

  const { url } = await startProgram(t, program.env);
  const { text } = await rawRequest(url);
  assert.match(text, /Before the backup/);
  assert.doesNotMatch(text, /After the backup/);
  assert.deepEqual((await rawRequest(`${url}/media/${early}`)).bytes, audio());
  assert.equal((await rawRequest(`${url}/media/${late}`)).status, 404);
});

test('uploads and deletions during a backup leave database and media in step', async (t) => {
  const { context } = await openSite(t);
  const [stays, goes] = [await upload(context, audio()), await upload(context, video())];
  const { add } = ArchiveWriter.prototype;
  let calls = 0;
  let fleeting;
  let arrives;
  // The site changes at the worst moments: after the media are archived, and again after the database is copied.
  t.mock.method(ArchiveWriter.prototype, 'add', async function (...args) {
    if (++calls === 3) {
      await deleteMedia(context, fleeting);
      arrives = await upload(context, audio(6000));
    }
    const added = await add.apply(this, args);
    if (calls === 2) {
      await deleteMedia(context, goes);
      fleeting = await upload(context, audio(5000));
    }
    return added;
  });
  const file = join(tempFolder(t), 'site.tar.gz');
  assert.deepEqual(await backUp(context.config, file), { mediaFiles: 2, missing: [], damaged: [], kept: undefined });

  const copy = workspace(t);
  const { kind, kept, pending, missing } = await restore(copy.config, file);
  assert.deepEqual([kind, kept, pending, missing], ['backup', undefined, [], []]);
  assert.deepEqual(readdirSync(copy.config.mediaDir).sort(), [stays, arrives].sort());
  assert.deepEqual(copy.column('SELECT name FROM media ORDER BY id'), [stays, arrives]);
});

test('a file that the site has lost is reported and does not prevent a backup', async (t) => {
  const { context } = await openSite(t);
  const name = await upload(context, audio());
  rmSync(join(context.config.mediaDir, name));
  const { mediaFiles, missing } = await backUp(context.config, join(tempFolder(t), 'b'));
  assert.deepEqual([mediaFiles, missing], [0, [name]]);
});

test('a backup overwrites nothing by accident, and a failed one leaves nothing behind', async (t) => {
  const { config, file } = await backedUp(t);
  const before = [contents(config.DATA_DIR), contents(dirname(file))];
  await assert.rejects(backUp(config, file), /already exists.*--force/);
  for (const [target, pattern] of [
    [config.DATABASE_PATH, /site's own files/],
    [`${config.DATABASE_PATH}-wal`, /site's own files/],
    [join(config.mediaDir, 'public.tar.gz'), /site's own files/],
    [dirname(file), /not a plain file/],
    [join(dirname(file), 'no', 'b'), /does not exist/],
  ]) {
    await assert.rejects(backUp(config, target, { replace: true }), pattern);
  }
  await assert.rejects(backUp(workspace(t).config, file), /There is no database/);
  assert.deepEqual(contents(config.DATA_DIR), before[0]);

  writeFileSync(config.DATABASE_PATH, 'No database at all');
  await assert.rejects(backUp(config, file, { replace: true }), /Cannot back up .* not a database/);
  assert.deepEqual(contents(dirname(file)), before[1]);
});

test('what is not a whole backup is refused before anything changes', async (t) => {
  const { config, file, using } = await backedUp(t);
  const bytes = readFileSync(file);
  const plus = (header, body) => repacked(file, (entries) => [[header, body], ...entries]);
  const without = (name) => repacked(file, (entries) => entries.filter(([header]) => header.name !== name));
  const altered = (name, text) =>
    repacked(file, (all) => all.map(([header, body]) => [header, header.name === name ? text : body]));
  const snapshot = using((db) => db.exec('PRAGMA journal_mode = DELETE').serialize());
  const outside = join(dirname(config.DATA_DIR), 'outside');
  const cases = [
    ['', /neither a StarPunk backup nor/],
    [gzipSync('Dear diary'.repeat(99)), /damaged or cut short/],
    [bytes.subarray(0, bytes.length / 2), /damaged or cut short/],
    [bytes.subarray(0, -4), /damaged or cut short/],
    [Buffer.from(bytes).fill(0, bytes.length - 8, bytes.length - 4), /damaged or cut short/],
    [await without('manifest.json'), /manifest\.json is missing/],
    [await without('media/a.mp3'), /"media\/a\.mp3" is missing/],
    [await altered('media/a.mp3', 'Other'), /"media\/a\.mp3" fails its checksum/],
    [await altered('manifest.json', 'null'), /manifest\.json is damaged/],
    [await altered('manifest.json', '{"format":2}'), /a newer StarPunk made it/],
    [await plus({ name: '../../outside' }, 'x'), /no part of a StarPunk backup/],
    [await plus({ name: 'media/../../../outside' }, 'x'), /no part of/],
    [await plus({ name: outside }, 'x'), /no part of/],
    [await plus({ name: 'media/link', type: 'symlink', linkname: outside }), /no part of/],
    [await plus({ name: 'starpunk.db' }, 'x'), /no part of/],
    [snapshot.subarray(0, 6000), /malformed|damaged/],
    [new Database(':memory:').exec('CREATE TABLE other (id)').serialize(), /matches no version/],
    [
      new Database(snapshot).exec("INSERT INTO schema_migrations VALUES (2, '002_x.sql', 1, 'x', 1)").serialize(),
      /newer than this program/,
    ],
  ];
  const before = contents(dirname(config.DATA_DIR));
  for (const [content, pattern] of cases) {
    writeFileSync(file, content);
    await assert.rejects(restore(config, file), ({ message }) => {
      assert.match(message, pattern);
      return /^Cannot restore .*Nothing was changed\.$/s.test(message);
    });
    assert.deepEqual(contents(dirname(config.DATA_DIR)), before, String(pattern));
  }
  await assert.rejects(restore(config, `${file}.typo`), /There is no file/);
});

test('an archive that is cut or changed anywhere is refused, or else gives the same site', async (t) => {
  const { config, file, column } = await backedUp(t);
  writeFileSync(join(config.mediaDir, 'noise.jpg'), createHash('shake256', { outputLength: 300_000 }).digest());
  await backUp(config, file, { replace: true });
  const media = contents(config.mediaDir);
  const forms = [readFileSync(file), gunzipSync(readFileSync(file))];
  const property = fc.asyncProperty(fc.nat(1), fc.nat(999), fc.boolean(), async (form, place, isCut) => {
    const bytes = Buffer.from(forms[form]);
    const offset = Math.floor((bytes.length * place) / 1000);
    bytes[offset] ^= 0xff;
    writeFileSync(file, isCut ? bytes.subarray(0, offset) : bytes);
    await restore(config, file).catch(({ message }) => assert.match(message, /Nothing was changed\.$/));
    assert.deepEqual([column('SELECT body FROM posts'), contents(config.mediaDir)], [['first'], media]);
  });
  await fc.assert(property, { seed: 3, numRuns: 40 });
});

test('an interrupted backup leaves nothing behind', async (t) => {
  const { config, env } = await backedUp(t);
  truncateSync(join(config.mediaDir, 'a.mp3'), 2 ** 32);
  const folder = tempFolder(t);
  const child = spawn(process.execPath, [MAIN, 'backup', 'site.tar.gz'], { env, cwd: folder });
  defer(t, () => child.kill('SIGKILL'));
  await waitFor(() => readdirSync(folder, { recursive: true }).length > 1);
  child.kill('SIGINT');
  assert.deepEqual([await once(child, 'exit'), readdirSync(folder)], [[130, null], []]);
});

test('a snapshot undoes an upgrade and leaves the media alone', async (t) => {
  const site = await backedUp(t);
  site.write({ '002_wipe.sql': 'DELETE FROM posts' });
  await site.boot();
  const snapshot = join(site.config.backupsDir, site.backups()[0]);
  const { kind, pending } = await restore(site.config, snapshot);
  assert.deepEqual([kind, pending], ['snapshot', ['002_wipe.sql']]);
  assert.deepEqual([site.column('SELECT body FROM posts'), readdirSync(site.config.mediaDir)], [['first'], ['a.mp3']]);
  assert.ok(existsSync(snapshot));
});

test('a damaged database is replaced and kept, and its WAL is not applied to the restored one', async (t) => {
  for (const damage of [(path) => writeFileSync(path, Buffer.alloc(8192, 0xaa)), rmSync]) {
    const site = await backedUp(t);
    const path = site.config.DATABASE_PATH;
    site.using((db) => db.exec("UPDATE posts SET body = 'later'") && copyFileSync(`${path}-wal`, `${site.file}.wal`));
    damage(path);
    copyFileSync(`${site.file}.wal`, `${path}-wal`);
    // Unzipped, as some browsers save it.
    writeFileSync(site.file, gunzipSync(readFileSync(site.file)));
    const { kept } = await restore(site.config, site.file);
    await site.boot();
    assert.deepEqual(site.column('SELECT body FROM posts'), ['first']);
    const saved = readFileSync(join(kept, damage === rmSync ? 'starpunk.db-wal' : 'starpunk.db'));
    assert.ok(saved.includes('later'), 'what the WAL held is kept');
  }
});

test('a restore by root leaves everything to the owner of the data folder', {
  skip: process.getuid() !== 0,
}, async (t) => {
  const { config, file } = await backedUp(t);
  rmSync(config.mediaDir, { recursive: true });
  chownSync(config.DATA_DIR, 1000, 1000);
  await restore(config, file);
  const owners = Object.keys(contents(config.DATA_DIR)).map((name) => statSync(join(config.DATA_DIR, name)).uid);
  assert.deepEqual([...new Set(owners)], [1000]);
});
