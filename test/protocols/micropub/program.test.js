import assert from 'node:assert/strict';
import { Agent } from 'node:http';
import { test } from 'node:test';
import { parseAtomFeed, parseJsonFeed, parseRssFeed } from 'feedsmith';
import { mf2 } from 'microformats-parser';
import { photo } from '../../support/images.js';
import { created, startMicropub } from '../../support/micropub.js';
import { rawRequest } from '../../support/net.js';
import { startProgram } from '../../support/program.js';
import { waitFor } from '../../support/wait.js';

const WORKERS = 4;
const times = (count, run) => Promise.all(Array.from({ length: count }, (_, index) => run(index)));

/** The addresses of the notes, as an independent parser finds them. */
const LISTS = {
  '/': (html, baseUrl) => {
    const feed = mf2(html, { baseUrl }).items.find(({ type }) => type.includes('h-feed'));
    return (feed.children ?? []).map(({ properties }) => properties.url[0]);
  },
  '/feed.xml': (xml) => (parseRssFeed(xml).items ?? []).map(({ link }) => link),
  '/feed.atom': (xml) => (parseAtomFeed(xml).entries ?? []).map(({ links }) => links[0].href),
  '/feed.json': (json) => (parseJsonFeed(json).items ?? []).map(({ url }) => url),
};

test('the built program with four workers', async (t) => {
  const { site, provider, app } = await startMicropub(t, { WORKERS: String(WORKERS) }, startProgram);
  /** Each request has a connection of its own, and the workers take them in turn. */
  const alone = { agent: new Agent({ keepAlive: false }) };
  async function assertListed(expected) {
    for (const [route, read] of Object.entries(LISTS)) {
      for (const { text } of await times(2 * WORKERS, () => rawRequest(site.url + route))) {
        assert.deepEqual(read(text, site.url), expected, route);
      }
    }
  }

  await t.test('a note is at once on the home page, at its permalink and in the feeds', async () => {
    await assertListed([]);
    const parts = { h: 'entry', content: 'Hello, *world* & all', 'category[]': 'first', photo: await photo() };
    const url = created(await app.multipart(Object.entries(parts), alone));
    await assertListed([url]);
    for (const { text } of await times(WORKERS, () => rawRequest(url))) {
      const { properties } = mf2(text, { baseUrl: url }).items.find(({ type }) => type.includes('h-entry'));
      assert.deepEqual(
        [properties.content[0].value, properties.category, properties.url],
        ['Hello, world & all', ['first'], [url]],
      );
    }
    const [item] = parseRssFeed((await rawRequest(`${site.url}/feed.xml`)).text).items;
    assert.match(item.content?.encoded ?? item.description, /Hello, <em>world<\/em> &amp; all/);

    assert.equal((await app.json({ action: 'delete', url }, alone)).status, 204);
    await assertListed([]);
    for (const { status } of await times(WORKERS, () => rawRequest(url))) assert.equal(status, 410);
  });

  await t.test('40 creates and 40 updates at once lose nothing', async () => {
    const urls = (await times(40, () => app.form('content=Good+morning&visibility=unlisted', alone))).map(created);
    assert.equal(new Set(urls).size, 40);
    const changes = (index) => ({ add: { category: [`tag${index}`] }, replace: { content: [`Edit ${index}`] } });
    for (const { status } of await times(40, (index) => app.update(urls[0], changes(index), alone)))
      assert.equal(status, 204);
    const { category, content } = await app.source(urls[0]);
    assert.deepEqual([new Set(category).size, content], [40, [category.at(-1).replace('tag', 'Edit ')]]);
    assert.equal(provider.callsOf('verify').length, 1);
  });

  await t.test('a scheduled note appears by itself, also after a crash', async () => {
    const schedule = async (content) =>
      created(await app.create({ content, published: new Date(Date.now() + 1500).toISOString() }));
    const appeared = (url) => waitFor(async () => (await rawRequest(url)).status === 200);
    const first = await schedule('Soon');
    await appeared(first);
    await assertListed([first]);

    const second = await schedule('After a crash');
    await site.kill();
    await startProgram(t, site.env);
    await appeared(second);
    await assertListed([second, first]);
  });
});
