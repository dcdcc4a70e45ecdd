import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { load } from 'cheerio';
import { findNote } from '../../../dist/core/notes/store.js';
import { signIn } from '../../support/owner.js';
import { startSite } from '../../support/site.js';

test('all the scripts and styles that the editor loads stay under 50 KB, compressed', async (t) => {
  const owner = await signIn(await startSite(t));
  const $ = load(await owner.text('/admin'));
  const paths = $('script[src], link[rel=stylesheet]')
    .map((_, { attribs }) => attribs.src ?? attribs.href)
    .get();
  assert.ok(paths.some((path) => path.startsWith('/static/editor.js?v=')));
  let bytes = 0;
  for (const path of paths) {
    const response = await owner.get(path);
    assert.match(response.headers.get('cache-control'), /immutable/, path);
    bytes += gzipSync(await response.text()).length;
  }
  assert.ok(bytes < 50_000, `${bytes} bytes`);
});

test('the editor’s script may stay on its page while the note’s state does, and is sent on otherwise', async (t) => {
  const site = await startSite(t);
  const owner = await signIn(site);
  const send = async (route, fields) =>
    (await owner.post(route, { stay: '1', ...fields }, { headers: { accept: 'application/json' } })).json();

  const { stored } = await send('/admin', { content: 'One', action: 'draft' });
  assert.deepEqual([stored.id, stored.version, stored.path], [1, 1, '/admin/notes/1']);
  assert.equal(owner.cookies.has('starpunk_notice'), false);
  assert.equal((await send(stored.path, { content: 'Two', version: 1, action: 'draft' })).stored.version, 2);
  assert.deepEqual(await send(stored.path, { content: 'Stale', version: 1, action: 'draft' }), {});
  assert.deepEqual(await send(stored.path, { version: 2, action: 'publish' }), { next: stored.path });
  const { text, state } = findNote(site.context.db, 1);
  assert.deepEqual([text, state], ['Two', 'public']);
  assert.match(await owner.text(stored.path), /Published\./);
});
