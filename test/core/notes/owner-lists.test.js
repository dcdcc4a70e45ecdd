import assert from 'node:assert/strict';
import test from 'node:test';
import { countByState, everyNote, NEARBY, ownerNotes } from '../../../dist/core/notes/listing/owner-lists.js';
import { importNotes } from '../../../dist/core/notes/writing/publishing.js';
import { openSite } from '../../support/site.js';

test("the owner's lists find old and rare notes as well as near ones, and read only those that they show", async (t) => {
  const { context } = await openSite(t);
  const { db } = context;
  const count = NEARBY + 200;
  const inputs = Array.from({ length: count }, (_, index) => {
    // Dates are shuffled, and shared by three notes each.
    const day = Math.floor(((index * 7) % count) / 3);
    const properties = {
      content: [`common ${day < 25 ? 'ancient #early' : ''} ${index % 40 === 0 ? 'scarce #thin' : ''}`],
      published: [new Date(day * 86_400_000).toISOString()],
      visibility: [index % 23 === 0 ? 'private' : 'public'],
    };
    return { slug: `n${index}`, properties, origin: { key: String(index) } };
  });
  await importNotes(context, inputs);
  const all = [...everyNote(db)].sort((a, b) => b.publishedAt - a.publishedAt || b.id - a.id);
  const queries = new Set();
  context.stopwatch.listener = (kind, sql) => kind === 'query' && queries.add(sql);
  const ids = (notes) => notes.map(({ id }) => id);

  for (const filter of [
    { search: 'anc' },
    { search: 'scarce' },
    { search: 'common', tag: 'early', postType: 'note' },
    { search: 'comm', states: ['private'] },
    { tag: 'early', states: ['public'] },
    { tag: 'thin' },
  ]) {
    const { search = '', tag, states } = filter;
    const expected = all.filter(
      ({ text, tags, state }) =>
        text.includes(search) && (!tag || tags.includes(tag)) && (!states || states.includes(state)),
    );
    const page = (window) => ids(ownerNotes(db, { ...filter, limit: 20, ...window }));
    const label = JSON.stringify(filter);
    assert.ok(expected.length > 45, label);
    assert.deepEqual(page({}), ids(expected.slice(0, 20)), label);
    assert.deepEqual(page({ offset: 20 }), ids(expected.slice(20, 40)), label);
    assert.deepEqual(page({ before: expected[0] }), ids(expected.slice(1, 21)), label);
    assert.deepEqual(page({ after: expected.at(-1) }), ids(expected.slice(-21, -1)), label);
    assert.deepEqual(page({ after: expected[3] }), ids(expected.slice(0, 3)), label);
  }
  assert.deepEqual(
    countByState(db),
    db.connection.prepare('SELECT state, count(*) AS count FROM notes GROUP BY state ORDER BY state DESC').all(),
  );

  for (const sql of [...queries].filter((text) => !text.endsWith('WHERE id = :id'))) {
    const named = Object.fromEntries([...sql.matchAll(/:(\w+)/g)].map(([, name]) => [name, 1]));
    const plan = db.connection.prepare(`EXPLAIN QUERY PLAN ${sql}`).all(...(sql.match(/\?/g) ?? []), named);
    for (const { detail } of plan) assert.doesNotMatch(detail, /^SCAN notes$|^SCAN note_tags|notes USING INTEGER/, sql);
  }
});
