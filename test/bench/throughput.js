import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import Database from 'better-sqlite3';
import { tempFolder } from '../support/folders.js';
import { freePort, rawRequest } from '../support/net.js';
import { startNginx } from '../support/nginx.js';
import { capturePages, launchWritable, PAGES, POST_BODY } from './fixtures.js';
import { figure, interleaved, launchBare, launchStarPunk, luaScript, report, wrk } from './tools.js';

function reportRate(measure, ours, bare, least, more = '') {
  report(
    measure,
    `${figure(ours)}/s, **${figure(ours / bare, 2)}** × bare (${figure(bare)}/s)${more}`,
    `at least ${least} ×`,
    ours / bare >= least,
  );
}

export async function cached(t, data) {
  const site = await launchStarPunk(t, await data.small());
  const pages = await capturePages(t, site);
  const bare = await launchBare(t, pages);
  const port = await freePort();
  await startNginx(
    t,
    port,
    () =>
      `sendfile on; tcp_nopush on; keepalive_requests 1000000; server { listen 127.0.0.1:${port}; root ${pages}; add_header Content-Encoding br; }`,
    2,
  );
  for (const [name, route] of Object.entries(PAGES)) {
    const urls = [site.url + route, `${bare.url}/${name}`, `http://127.0.0.1:${port}/${name}`];
    const [ours, fastify, nginx] = await interleaved(urls.map((url) => () => wrk(url)));
    const size = figure((await rawRequest(urls[1])).bytes.length / 1000, 1);
    reportRate(
      `Cached ${name} (${size} KB compressed), 10,000 notes`,
      ours,
      fastify,
      0.85,
      `, ${figure(ours / nginx, 2)} × nginx (${figure(nginx)}/s)`,
    );
  }
}

export async function random(t, data) {
  const site = await launchStarPunk(t, await data.large());
  const bare = await launchBare(t, await capturePages(t, site), join(await data.large(), 'starpunk.db'));
  // Each run has a seed of its own.
  const script = luaScript(
    t,
    'math.randomseed(os.time())\nrequest = function() return wrk.format("GET", "/notes/n" .. math.random(0, 99999)) end',
  );
  const [ours, fastify] = await interleaved(
    [site, bare].map(
      ({ url }) =>
        () =>
          wrk(url, { script }),
    ),
  );
  reportRate('Random notes out of 100,000, against reading one row', ours, fastify, 0.35);
}

export async function busy(t, data) {
  const site = await launchWritable(t, await data.small());
  const bare = await launchBare(t, await capturePages(t, site));
  let posts = 0;
  let stale = 0;
  async function postAndRead(delayMs) {
    await pause(delayMs);
    const marker = `marker${++posts}x`;
    await site.post(`${POST_BODY}+${marker}`);
    for (const { text } of await Promise.all([rawRequest(site.url), rawRequest(site.url)]))
      if (!text.includes(marker)) stale++;
  }
  const whilePosting = async () =>
    (await Promise.all([wrk(site.url), ...Array.from({ length: 15 }, (_, index) => postAndRead(index * 200))]))[0];
  const [ours, fastify] = await interleaved([whilePosting, () => wrk(`${bare.url}/home`)]);
  reportRate('Home while 5 notes a second are posted', ours, fastify, 0.6);
  report('Stale reads straight after those posts', `**${stale}** of ${posts * 2}`, 'none', stale === 0);
}

export async function create(t, data) {
  const site = await launchWritable(t, await data.small());
  const database = join(tempFolder(t), 'bare.db');
  new Database(database)
    .exec('PRAGMA journal_mode = WAL; CREATE TABLE posts (id INTEGER PRIMARY KEY, body TEXT)')
    .close();
  const bare = await launchBare(t, await capturePages(t, site), database);
  const script = luaScript(t, `wrk.method = "POST"\nwrk.body = "${POST_BODY}"`);
  const options = { script, headers: Object.entries(site.headers).map((header) => header.join(': ')) };
  const [ours, fastify] = await interleaved([
    () => wrk(`${site.url}/micropub`, options),
    () => wrk(`${bare.url}/insert`, options),
  ]);
  reportRate('Micropub create, durable', ours, fastify, 0.3);
}
