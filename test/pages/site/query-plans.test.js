import assert from 'node:assert/strict';
import test from 'node:test';
import { formatCursor } from '../../../dist/core/notes/listing/paging.js';
import { buildApp } from '../../../dist/program/readers-router.js';
import { startHttpServer } from '../../support/net.js';
import { openSite } from '../../support/site.js';
import { conversing } from '../../support/threads.js';

test("no reader's query scans or sorts the notes", async (t) => {
  // With no background work, whose queries would be heard too.
  const site = await openSite(t);
  const url = await startHttpServer(t, await buildApp(site.context));
  await site.publish({ content: 'a #t', pinned: 'true', photo: 'https://a.example/1.jpg', published: '2020-01-01' });
  const note = await site.publish({ content: 'b #t', published: '2020-01-02' });
  const { say, answer } = conversing(site);
  await say(note, 'bo', '', { type: 'like' });
  await answer(await say(note, 'cy', 'Hi', { via: 'webmention' }), 'c', { visibility: 'public' });
  const queries = new Set();
  site.context.stopwatch.listener = (kind, sql) => kind === 'query' && queries.add(sql);
  const pages = ['/', '/tags/t', '/archive/2020', '/archive/2020/01', '/photos'].flatMap((route) =>
    ['x', 'before', 'after'].map((side) => `${route}?${side}=${formatCursor(note)}`),
  );
  for (const route of [
    ...pages,
    '/notes/b-t',
    '/notes/c',
    '/media/faces/none.jpg',
    '/notes/none',
    '/none',
    '/subscribe',
    '/media/cards/none.jpg',
    '/tags',
    '/archive',
    '/feed.xml',
    '/tags/t/feed.xml',
    '/sitemap.xml',
  ])
    await (await fetch(url + route)).text();

  assert.ok(queries.size > 15);
  for (const sql of queries) {
    const named = Object.fromEntries([...sql.matchAll(/:(\w+)/g)].map(([, name]) => [name, 1]));
    const plan = site.context.db.connection
      .prepare(`EXPLAIN QUERY PLAN ${sql}`)
      .all(...(sql.match(/\?/g) ?? []), named);
    // These tables are small, and shown whole.
    for (const { detail } of plan)
      assert.doesNotMatch(detail, /^SCAN (?!site_settings|admin_settings|months|CONSTANT)|TEMP B-TREE/, sql);
  }
});
