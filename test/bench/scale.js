import { Agent } from 'node:http';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import Database from 'better-sqlite3';
import { defer } from '../support/cleanup.js';
import { rawRequest } from '../support/net.js';
import { launchWritable, POST_BODY } from './fixtures.js';
import { dateOf } from './seed.js';
import { BROWSER, figure, interleaved, MIB, report, reportSlowest, run, timed } from './tools.js';

const SEARCHES = [
  'the',
  't',
  'g',
  'ga',
  'gar',
  'garden',
  'the+a+and+of+to+in+it',
  't+a+o+i+w+g',
  'topic',
  'nothinghere',
];
/** Each common word costs a walk through the notes that have it, and together these match few. */
export const WORST_SEARCHES = [
  'the+a+and+of+to+in+morning+garden+light+train+river+book',
  'the-a+a-the+and-of+of-and+to-in+in-to',
  'the-a+and-of+to-in+it-was+on-with+for-at',
];

/** Times single requests on one connection, each after the cache has been outdated as a write outdates it. */
async function probe(t, data, settings) {
  const site = await launchWritable(t, data, settings);
  const connection = new Database(join(site.folder, 'starpunk.db'));
  const agent = new Agent({ keepAlive: true, maxSockets: 1 });
  defer(t, () => [connection.close(), agent.destroy()]);
  const outdate = connection.prepare('UPDATE site_state SET generation = generation + 1');
  function get(route) {
    outdate.run();
    return timed(async () => {
      const { status } = await rawRequest(site.url + route, { agent, headers: BROWSER });
      if (status !== 200) throw new Error(`${route} gave ${status}`);
    });
  }
  return { get, post: () => timed(() => site.post(POST_BODY, agent)) };
}

export async function scale(t, data) {
  const sites = [
    { ...(await probe(t, await data.small())), count: 10_000 },
    { ...(await probe(t, await data.large())), count: 100_000 },
  ];
  const measures = {
    home: (site) => site.get('/'),
    'deep page': (site) => site.get(`/?before=${dateOf(40, site.count).getTime()}_41`),
    'tag page': (site) => site.get('/tags/topic0'),
    archive: (site) => site.get('/archive'),
    month: (site) => site.get('/archive/2017/03'),
    feed: (site) => site.get('/feed.xml'),
    create: (site) => site.post(),
  };
  for (const [name, measure] of Object.entries(measures)) {
    const [small, large] = await interleaved(
      sites.map((site) => () => measure(site)),
      300,
    );
    const result = `**${figure(large / small, 2)}** × (${figure(large, 2)} ms against ${figure(small, 2)} ms)`;
    report(`Uncached ${name}, 100,000 notes against 10,000`, result, 'at most 1.5 ×', large / small <= 1.5);
  }
  const search = (query) => sites[1].get(`/search?q=${query}`);
  await reportSlowest('searches, 100,000 notes', SEARCHES, search, 50);
  await reportSlowest('searches made to be slow, 100,000 notes', WORST_SEARCHES, search);
}

export async function feed(t, data) {
  for (const limit of ['50', '10000']) {
    const site = await probe(t, await data.small(), { RSS_ITEM_LIMIT: limit });
    const routes = ['/feed.xml', '/feed.atom', '/feed.json'];
    const times = await interleaved(routes.map((route) => () => site.get(route)));
    const script = fileURLToPath(new URL('feed-memory.js', import.meta.url));
    const bytes = Number((await run(process.execPath, ['--expose-gc', script, await data.small(), limit])).stdout);
    const result = `**${times.map((ms) => figure(ms)).join(' / ')} ms**, **${figure(bytes / MIB, 1)} MiB** live`;
    report(
      `Uncached RSS / Atom / JSON feed of ${figure(+limit)} items`,
      result,
      'RSS under 500 ms and 10 MB, the others under 700 ms',
      times[0] < 500 && Math.max(...times) < 700 && bytes < 1e7,
    );
  }
}
