import { readdirSync, readFileSync } from 'node:fs';
import { workersOf } from '../support/processes.js';
import { launchWritable, POST_BODY } from './fixtures.js';
import { figure, luaScript, median, ROUNDS, report, scoped, wrk } from './tools.js';

/** Nanoseconds on a CPU, over all threads of all workers. */
function cpuTime(site) {
  const threads = workersOf(site).flatMap((pid) =>
    readdirSync(`/proc/${pid}/task`).map((id) => `/proc/${pid}/task/${id}/schedstat`),
  );
  return threads.reduce((sum, path) => sum + Number(readFileSync(path, 'utf8').split(' ')[0]), 0);
}

/** In each thousand requests: one post, one search, and home, note, feed and tag pages. */
const mixedLoad = (headers) => `
local count = 0
local post = { ["Authorization"] = "${headers.authorization}", ["Content-Type"] = "${headers['content-type']}" }
local routes = { "/", "/", "/", "/", "/feed.xml", "/tags/topic0" }
request = function()
  count = count + 1
  if count % 1000 == 0 then return wrk.format("POST", "/micropub", post, "${POST_BODY}") end
  if count % 1000 == 500 then return wrk.format("GET", "/search?q=garden") end
  return wrk.format("GET", routes[count % 10] or "/notes/n" .. math.floor(math.random() ^ 4 * 10000))
end`;

async function cpuPerRequest(t, data, isOn) {
  const site = await launchWritable(t, data, { STARPUNK_PERF_MONITORING_ENABLED: String(isOn) });
  const script = luaScript(t, mixedLoad(site.headers));
  await wrk(site.url, { script, seconds: 4 });
  return async () => {
    const before = cpuTime(site);
    const rate = await wrk(site.url, { script, seconds: 1 });
    return (cpuTime(site) - before) / rate;
  };
}

/** A second server with monitoring off shows how much two equal servers differ. Each round starts all three anew. */
export async function monitoring(_t, data) {
  const [on, control] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    await scoped(async (t) => {
      const servers = [];
      for (const isOn of [false, true, false]) servers.push(await cpuPerRequest(t, await data.small(), isOn));
      for (let turn = 0; turn < 9; turn++) {
        const costs = [];
        for (const step of [0, 1, 2]) costs[(turn + step) % 3] = await servers[(turn + step) % 3]();
        on.push(costs[1] / costs[0]);
        control.push(costs[2] / costs[0]);
      }
    });
  }
  const percent = (ratios) => `${median(ratios) >= 1 ? '+' : ''}${figure((median(ratios) - 1) * 100, 1)}%`;
  report(
    'CPU per request on a mixed load, monitoring on against off',
    `**${percent(on)}** (off against off: ${percent(control)})`,
    'under 1%',
    median(on) < 1.01,
  );
}
