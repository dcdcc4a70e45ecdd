import assert from 'node:assert/strict';
import { join } from 'node:path';
import test from 'node:test';
import Database from 'better-sqlite3';
import { threadOf } from '../../dist/core/conversations/thread.js';
import { findNote } from '../../dist/core/notes/store.js';
import { openSite } from '../support/site.js';
import { loadDump } from './dumps.js';

for (const release of ['1.0.0', '1.1.0']) {
  test(`the answers of ${release} join their threads at once`, async (t) => {
    const { DATA_DIR } = loadDump(t, release);
    const old = new Database(join(DATA_DIR, 'starpunk.db'));
    const url = old.prepare("SELECT url FROM mentions WHERE type = 'reply' AND status = 'approved'").pluck().get();
    const insert =
      old.prepare(`INSERT INTO notes (guid, slug, version, created_at, updated_at, type, state, published_at,
        post_type, excerpt, tags, attachments, html, text, properties)
      VALUES (:slug, :slug, 1, 0, 0, 'h-entry', 'unlisted', 0, 'reply', '', '[]', '[]', '', '', :properties)`);
    const parents = { plain: url, cited: { type: ['h-cite'], properties: { url: [url] } }, other: `${url}0`, odd: [7] };
    for (const [slug, parent] of Object.entries(parents)) {
      insert.run({ slug, properties: JSON.stringify({ 'in-reply-to': [parent] }) });
    }
    old.close();

    const { db } = (await openSite(t, { BASE_URL: 'https://blog.example/', DATA_DIR })).context;
    const answers = threadOf(db, findNote(db, 1)).filter(({ parent }) => parent?.response?.url === url);
    assert.deepEqual(answers.map(({ note }) => note.slug).sort(), ['cited', 'plain']);
  });
}
