import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import Database from 'better-sqlite3';
import { currentGeneration } from '../../../dist/base/db/generation.js';
import { everyNote } from '../../../dist/core/notes/listing/owner-lists.js';
import { searchNotes } from '../../../dist/core/notes/listing/search.js';
import { findNote } from '../../../dist/core/notes/store.js';
import { deleteNote, importNotes, updateNote } from '../../../dist/core/notes/writing/publishing.js';
import { isRederiving, requestRederiving } from '../../../dist/core/notes/writing/rederive.js';
import { rederiveNotes } from '../../../dist/core/notes/writing/rederive-batches.js';
import { tempFolder } from '../../support/folders.js';
import { runCommand } from '../../support/program.js';
import { openSite, startSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

const FOOTNOTED = 'Tea is old.[^1] #İstanbul\n\n[^1]: Ibid.';
const OLD_KEY = 'İstanbul'.toLowerCase();
const facts = (db) =>
  db.all('SELECT id, guid, slug, state, version, created_at, updated_at, published_at, properties FROM notes');

test('a database of 1.0.0 is derived again by a plain start, and can go back', async (t) => {
  const DATA_DIR = tempFolder(t);
  const open = () => new Database(join(DATA_DIR, 'starpunk.db')).unsafeMode();
  const released = open();
  released.exec(readFileSync(new URL('../../upgrade/fixtures/1.0.0.sql', import.meta.url), 'utf8'));
  const { id, published_at: time } = released.prepare("SELECT * FROM notes WHERE slug = 'rain-again'").get();
  const sql = `UPDATE notes SET tags = '["İstanbul"]',
    properties = json_set(properties, '$.content', json_array(?), '$.pinned', json_array('true')) WHERE id = ?`;
  released.prepare(sql).run(FOOTNOTED, id);
  released.prepare('INSERT INTO note_tags VALUES (?, ?, 1, ?)').run(id, OLD_KEY, time);
  released.prepare("INSERT INTO tags VALUES (?, 'İstanbul', 1, 1)").run(OLD_KEY);
  const before = facts({ all: (query) => released.prepare(query).all() });
  released.close();

  await t.test('its tags keep their addresses before the work begins', async (t) => {
    const { db } = (await openSite(t, { DATA_DIR })).context;
    assert.ok(isRederiving(db));
    assert.deepEqual(db.all("SELECT tag, listed FROM tags WHERE name = 'İstanbul'"), [{ tag: 'istanbul', listed: 1 }]);
  });

  await t.test('the start', async (t) => {
    const site = await startSite(t, { DATA_DIR });
    const { db } = site.context;
    await waitFor(() => !isRederiving(db));
    assert.match(await site.text('/notes/rain-again'), new RegExp(`<li id="n${id}-fn-1"><p>Ibid`));
    assert.match(await site.text('/search?q=ibi'), /<mark>Ibid/);
    for (const tag of [OLD_KEY, 'istanbul']) assert.match(await site.text(`/tags/${tag}`), /Tea is old/);
    assert.ok(findNote(db, id).isPinned);
    assert.deepEqual(facts(db), before);
  });

  await t.test(
    'migrate down leaves the tag under the key of 1.0.0 too, and a start after it begins anew',
    async (t) => {
      const later = readdirSync(new URL('../../../migrations', import.meta.url)).filter((name) => name > '011');
      for (const name of later) assert.equal((await runCommand(['migrate', 'down'], { DATA_DIR })).code, 0, name);
      const old = open();
      const tags = old.prepare("SELECT tag, listed FROM tags WHERE name = 'İstanbul' ORDER BY tag").raw().all();
      old.close();
      assert.deepEqual(tags, [
        ['istanbul', 1],
        [OLD_KEY, 1],
      ]);
      const { db } = (await startSite(t, { DATA_DIR })).context;
      await waitFor(() => !isRederiving(db));
      assert.deepEqual(db.all("SELECT tag, total FROM tags WHERE name = 'İstanbul'"), [{ tag: 'istanbul', total: 1 }]);
      assert.ok(findNote(db, id).isPinned);
    },
  );
});

test('deriving again', async (t) => {
  const { context, logs } = await openSite(t);
  const { db } = context;
  assert.ok(!isRederiving(db), 'a new site has nothing to do');
  // Ids and dates run opposite ways, and many notes share an instant.
  const published = (index) => `${2020 - Math.floor(index / 50)}-01-01`;
  const inputs = Array.from({ length: 130 }, (_, index) => ({
    properties: { content: [`Bicycle ${index} #t`], published: [published(index)] },
    origin: { key: String(index) },
  }));
  const notes = await importNotes(context, inputs);
  await deleteNote(context, notes[60].id);
  const outdate = () =>
    db.write(() => {
      db.run("UPDATE notes SET html = 'old'");
      requestRederiving(db);
    });
  const outdated = () => [...everyNote(db)].filter(({ html }) => html === 'old').map(({ id }) => id);
  const whole = () => rederiveNotes(context, new AbortController().signal);
  /** Stops after the first batch. */
  const begin = () =>
    rederiveNotes(context, {
      get aborted() {
        return outdated().length < notes.length;
      },
    });

  await t.test('goes newest first, and after a kill goes on where it was once the claim has run out', async () => {
    await outdate();
    await begin();
    assert.deepEqual(
      outdated(),
      [...notes.slice(0, 10), ...notes.slice(50)].map(({ id }) => id),
    );
    await db.write(() => {
      db.run("UPDATE rederiving SET claimed_by = 'killed', claimed_until = ?", Date.now() + 60_000);
      db.run("UPDATE notes SET html = 'old' WHERE id = ?", notes[49].id);
    });
    await whole();
    assert.equal(outdated().length, 91, 'one worker at a time');
    await db.write(() => db.run('UPDATE rederiving SET claimed_until = 1'));
    await whole();
    assert.deepEqual([outdated(), isRederiving(db)], [[notes[49].id], false]);
  });

  await t.test('is no edit, and does not empty the cache for each note', async () => {
    await outdate();
    const state = () => [
      facts(db),
      ...['jobs', 'note_versions', 'tags', 'months'].map((table) => db.all(`SELECT * FROM ${table}`)),
    ];
    const [before, generation] = [state(), currentGeneration(db)];
    await whole();
    assert.deepEqual([state(), outdated()], [before, []]);
    assert.ok(currentGeneration(db) > generation && currentGeneration(db) <= generation + 5);
    assert.equal(searchNotes(db, 'bic', 0, 1).total, 129);
  });

  await t.test('keeps an edit that is made meanwhile, and passes over a note that cannot be rendered', async () => {
    await outdate();
    const nested = JSON.stringify({ content: [`${'> '.repeat(50_000)}a`] });
    await db.write(() => db.run('UPDATE notes SET properties = ? WHERE id = ?', nested, notes[3].id));
    await Promise.all([whole(), updateNote(context, notes[49].id, { properties: () => ({ content: ['Edited'] }) })]);
    assert.match(findNote(db, notes[49].id).html, /Edited/);
    assert.deepEqual([outdated(), isRederiving(db)], [[notes[3].id], false]);
    assert.equal(logs.find(({ msg }) => /could not be rendered/.test(msg)).slug, notes[3].slug);
  });
});

test('deriving again after a move keeps the links that followed the site', async (t) => {
  const DATA_DIR = tempFolder(t);
  const { publish } = await openSite(t, { DATA_DIR, BASE_URL: 'https://old.example/' });
  const note = await publish('[About](https://old.example/about), [theirs](https://other.example/about)');
  const { context } = await openSite(t, { DATA_DIR, BASE_URL: 'https://new.example/' });
  await context.db.write(() => requestRederiving(context.db));
  await rederiveNotes(context, new AbortController().signal);
  assert.equal(findNote(context.db, note.id).html, note.html);
});
