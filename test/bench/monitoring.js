import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from '../support/folders.js';
import { workersOf } from '../support/processes.js';
import { launchWritable, POST_BODY } from './fixtures.js';
import { figure, load, luaScript, median, ROUNDS, report, scoped } from './tools.js';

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
  await load(site.url, { script, seconds: 4 });
  return async () => {
    const before = cpuTime(site);
    const { requests } = await load(site.url, { script, seconds: 1 });
    return (cpuTime(site) - before) / requests;
  };
}

/** Monitoring's own functions, what they call, and every look at the clock. The stopwatch also calls the work itself. */
function samplesIn({ nodes }) {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const counts = { busy: 0, monitoring: 0 };
  (function visit({ callFrame: { url, functionName }, hitCount = 0, children = [] }, isInside) {
    const isMeasuring = isInside || /\/monitoring\/|node:internal\/perf/.test(url) || functionName === 'now';
    if (functionName !== '(idle)') counts.busy += hitCount;
    if (isMeasuring || url.endsWith('/stopwatch.js')) counts.monitoring += hitCount;
    for (const id of children) visit(byId.get(id), isMeasuring);
  })(nodes[0], false);
  return counts;
}

/** The share of the workers' busy time that V8's sampling profiler finds in monitoring. */
async function profiledShare(t, data, isOn) {
  const folder = tempFolder(t);
  await scoped(async (inner) => {
    const settings = { STARPUNK_PERF_MONITORING_ENABLED: String(isOn) };
    const site = await launchWritable(inner, data, settings, ['--cpu-prof', `--cpu-prof-dir=${folder}`]);
    await load(site.url, { script: luaScript(inner, mixedLoad(site.headers)), seconds: 30 });
  });
  const counts = readdirSync(folder).map((name) => samplesIn(JSON.parse(readFileSync(join(folder, name)))));
  const total = (name) => counts.reduce((sum, count) => sum + count[name], 0);
  return total('monitoring') / total('busy');
}

export async function profile(t, data) {
  const [on, off] = [
    await profiledShare(t, await data.small(), true),
    await profiledShare(t, await data.small(), false),
  ];
  report(
    'Share of a profile of that load that is monitoring and clock reads',
    `**${figure((on - off) * 100, 1)}%** more (on: ${figure(on * 100, 2)}%, off: ${figure(off * 100, 2)}%)`,
    'under 1%',
    on - off < 0.01,
  );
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
