import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SHARED_CACHE_DELAY_MS } from '../../../dist/base/http/headers.js';
import { deleteNote } from '../../../dist/core/notes/writing/publishing.js';
import { IMPORT_PING_DELAY_MS } from '../../../dist/protocols/websub/announce.js';
import { jobsOf, settled, skipPauses, startPeer } from '../../support/peer.js';
import { importNote, startSite } from '../../support/site.js';
import { waitFor } from '../../support/wait.js';

const feeds = (prefix) => ['atom', 'json', 'xml'].map((ending) => `${prefix}/feed.${ending}`);

test('the hub is pinged', async (t) => {
  const hub = await startPeer(t);
  const site = await startSite(t, { WEBSUB_HUB: `${hub.url}/hub`, TRUST_PROXY: 'true' });
  // Pings wait for shared caches. With the clock stopped, only skipPauses ends that wait.
  t.mock.timers.enable({ apis: ['Date'], now: Date.now() });
  const pinged = async () => {
    await skipPauses(site);
    await settled(site);
    const requests = hub.requests.splice(0);
    assert.ok(requests.every(({ path, form }) => path === '/hub' && form['hub.mode'] === 'publish'));
    return requests.map(({ form }) => form['hub.url']).sort();
  };

  await t.test('not for notes that are in no feed', async () => {
    await site.publish({ content: 'A', visibility: 'unlisted' });
    await site.publish({ content: 'B', visibility: 'private' });
    await site.publish({ content: 'C', 'post-status': 'draft' });
    assert.deepEqual(jobsOf(site), []);
  });

  await t.test('once for notes that come together, with the topics that the feeds advertise', async () => {
    await Promise.all([site.publish('One #Café'), site.publish('Two #café')]);
    assert.deepEqual(new Set(jobsOf(site).map(({ dueAt }) => dueAt - Date.now())), new Set([SHARED_CACHE_DELAY_MS]));
    const topics = await pinged();
    assert.deepEqual(topics, [...feeds(site.url), ...feeds(`${site.url}/tags/caf%C3%A9`)]);
    for (const topic of topics) {
      assert.equal((await fetch(topic)).headers.get('link'), `<${topic}>; rel="self", <${hub.url}/hub>; rel="hub"`);
    }
  });

  await t.test('for a deletion, but not of a feed that went with it', async () => {
    const note = await site.publish('Three #café #rare');
    await pinged();
    await deleteNote(site.context, note.id);
    assert.deepEqual(await pinged(), [...feeds(site.url), ...feeds(`${site.url}/tags/caf%C3%A9`)]);
  });

  await t.test('once for an import, when it has paused; and again if the hub is down', async () => {
    let start;
    for (const key of ['a', 'b', 'c']) {
      start = Date.now();
      await importNote(site.context, { properties: { content: [`#${key}tag ${hub.url}/page`] } }, { key });
    }
    const waiting = jobsOf(site).filter(({ state }) => state === 'waiting');
    assert.deepEqual(
      waiting.map(({ kind, dueAt }) => [kind, dueAt >= start + IMPORT_PING_DELAY_MS]),
      [['ping-hub', true]],
    );
    hub.pages['/hub'] = { status: 502 };
    await skipPauses(site);
    await waitFor(() => jobsOf(site).some(({ result }) => result === 'The hub answered 502.'));
    hub.pages['/hub'] = { status: 204 };
    hub.requests.length = 0;
    await skipPauses(site);
    assert.deepEqual(await pinged(), feeds(site.url));
  });
});
