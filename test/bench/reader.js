// Every feed has a host of its own on 127.0.0.0/8. READER_SCALE=0.05 tries it small.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { DAY_MS } from '../../dist/base/quantities.js';
import { addSource } from '../../dist/core/following/store.js';
import { useCache, writeCache } from '../../dist/core/reader/cache/cache.js';
import { storePosts } from '../../dist/core/reader/store.js';
import { refreshSoon } from '../../dist/protocols/feeds/refreshing/now.js';
import { dueFeedIds } from '../../dist/protocols/feeds/refreshing/state.js';
import { tempFolder } from '../support/folders.js';
import { rss } from '../support/followed-feeds.js';
import { signIn } from '../support/owner.js';
import { runCommand } from '../support/program.js';
import { seededRandom } from '../support/random.js';
import { postOf } from '../support/reader.js';
import { waitFor } from '../support/wait.js';
import { launchFederated, startHost } from './federation.js';
import { capturePages } from './fixtures.js';
import { alone, idleMib, totalMib } from './footprint.js';
import { prose } from './seed.js';
import {
  figure,
  interleaved,
  launchBare,
  launchStarPunk,
  MIB,
  report,
  reportSlowest,
  scoped,
  timed,
  wrk,
} from './tools.js';

const SCALE = Math.min(1, Number(process.env.READER_SCALE ?? 1));
const [SOURCES, POSTS] = [500, 200_000].map((count) => Math.ceil(count * SCALE));
const [ITEMS, NEW_ITEMS, BATCH] = [20, 2, 500];

const random = seededRandom(2);
const paragraphs = (count) => Array.from({ length: count }, () => prose(random)).join('</p><p>');

/** Follows `count` feeds of 20 articles each. `publish()` gives each two more, and from then on a tenth hang. */
export async function followFeeds(t, { db }, count) {
  const articles = Array.from({ length: 50 }, () => paragraphs(10));
  let newest = ITEMS;
  const item = (index, number) => ({
    name: `a${number}`,
    html: articles[(index + number) % 50],
    more: `<title>No. ${number}</title>`,
  });
  const feeds = [];
  for (let index = 0; index < count; index++) {
    const origin = await startHost(t, 2000 + index, (_request, response) => {
      if (newest > ITEMS && index % 10 === 0) return;
      response.end(rss(Array.from({ length: ITEMS }, (_, at) => item(index, newest - at))));
    });
    feeds.push({ kind: 'feed', address: `${origin}/feed` });
  }
  const sources = await db.write(() => feeds.map((feed) => addSource(db, feed)));
  return { sources, publish: () => (newest += NEW_ITEMS) };
}

/** Four weeks of posts: nine in ten are an account's of about 50 words, and the rest a feed's of 500. */
async function seedPosts(context, feeds) {
  const { db } = context;
  const accounts = Array.from({ length: SOURCES }, (_, n) => ({
    kind: 'account',
    address: `http://127.2.0.1/u${n}`,
    name: `User ${n}`,
  }));
  const sources = await db.write(() => accounts.map((account) => addSource(db, { ...account, state: 'listed' })));
  await writeCache(context, (cache) => sources.map(({ id }) => cache.run('INSERT INTO filled_in VALUES (?)', id)));
  await db.write(() => db.run("UPDATE sources SET state = 'following'"));
  const start = Date.now() - 28 * DAY_MS;
  for (let first = 0; first < POSTS; first += BATCH) {
    await writeCache(context, (cache) => {
      for (let n = first; n < first + BATCH; n++) {
        const isArticle = n % 10 === 0;
        const source = (isArticle ? feeds : sources)[Math.floor(random() ** 2 * SOURCES)];
        const words = { title: isArticle ? `Article ${n}` : '', html: `<p>${paragraphs(isArticle ? 10 : 1)}</p>` };
        const post = postOf(source, `p${n}`, { ...words, publishedAt: start + (28 * DAY_MS * n) / POSTS });
        storePosts(cache, source, [{ post }], { isFilledIn: true });
      }
    });
  }
  return sources;
}

async function backupBytes(t, { context: { config } }) {
  const path = join(tempFolder(t), 'site.tar.gz');
  await runCommand(['backup', path], { DATA_DIR: config.DATA_DIR, BASE_URL: config.BASE_URL });
  return statSync(path).size;
}

async function reportPages(site, accounts) {
  const { context } = site;
  const owner = await signIn(site);
  const open = (query) =>
    timed(async () => {
      const response = await owner.get(`/admin/reader?${query}`);
      if (!/class="arrival|No post has/.test(await response.text())) throw new Error(`${query} shows no posts`);
    });
  const deep = `before=${Date.now() - 20 * DAY_MS}`;
  const pages = ['', deep, ...[accounts[0], accounts.at(-1)].map(({ id }) => `source=${id}`)];
  await reportSlowest(`pages of the timeline, ${figure(POSTS)} posts`, pages, open, 50);
  const searches = [
    'the',
    'rain walk',
    'gard',
    'topic99',
    'nowhere',
    `the&${deep}`,
    `the&source=${accounts.at(-1).id}`,
  ];
  await reportSlowest(
    'searches of it',
    searches.map((words) => `q=${words}`),
    open,
    100,
  );
  await context.db.write(() => context.db.run('UPDATE sources SET is_muted = id <= ?', accounts.at(-11).id));
  const [muted] = await interleaved([() => open('')], 9);
  report(
    'Its first page, with all but ten quiet sources muted',
    `**${figure(muted, 1)} ms**`,
    'under 50 ms',
    muted < 50,
  );
  await context.db.write(() => context.db.run('UPDATE sources SET is_muted = 0'));
}

async function reportRefresh(site, feeds) {
  const { context } = site;
  const count = () => useCache(context, (cache) => cache.get('SELECT count(*) AS count FROM entries').count);
  const [[usual], before, rates] = [await interleaved([() => wrk(site.url)]), count(), []];
  feeds.publish();
  await refreshSoon(context, feeds.sources);
  const ms = await timed(async () => {
    while (dueFeedIds(context).length > 0) rates.push(await wrk(site.url, { seconds: 2 }));
  });
  const kept = rates.reduce((sum, rate) => sum + rate) / rates.length / usual;
  const result = `${figure(count() - before)} new posts in **${figure(ms / 1000)} s**; readers keep **${figure(kept, 2)}** of their rate`;
  report(
    `Refreshing ${SOURCES} feeds, a tenth hanging`,
    result,
    'within 60 s, and at least 0.7',
    ms < 60_000 && kept >= 0.7,
  );
}

export async function reader(t, data) {
  const pages = await scoped(async (inner) => capturePages(t, await launchStarPunk(inner, await data.small())));
  const bare = await alone(
    (inner) => launchBare(inner, pages),
    (server) => idleMib(server, '/home'),
  )();
  const site = await launchFederated(t, await data.small());
  const { context } = site;
  const bytesBefore = await backupBytes(t, site);
  const feeds = await followFeeds(t, context, SOURCES);
  await waitFor(async () => (await pause(500)) ?? dueFeedIds(context).length === 0, 'the first refresh', 600_000);
  await reportPages(site, await seedPosts(context, feeds.sources));
  await reportRefresh(site, feeds);

  await pause(35_000);
  const mib = totalMib(site);
  report(
    'Memory 35 s after that',
    `${figure(mib)} MiB, **${figure(mib / bare, 2)}** × bare (${figure(bare)} MiB)`,
    'at most 2.0 ×',
    mib / bare <= 2,
  );
  const { readerDir } = context.config;
  const cached = readdirSync(readerDir).reduce((sum, name) => sum + statSync(join(readerDir, name)).size, 0) / MIB;
  const grown = ((await backupBytes(t, site)) - bytesBefore) / 1000;
  const result = `**${figure(grown)} KB**, beside a cache of ${figure(cached)} MB`;
  report(
    `What ${figure(2 * SOURCES)} sources add to a backup`,
    result,
    'only the list: 100 bytes each',
    grown < 0.2 * SOURCES,
  );
}
