// Usage: npm run bench [-- PART...]. It needs Linux, wrk and nginx, and an otherwise idle machine.
import { spawnSync } from 'node:child_process';
import { cpus, totalmem } from 'node:os';
import { activity } from './activity.js';
import { admin } from './admin.js';
import { everything } from './everything.js';
import { fanOut, likes } from './federation.js';
import { footprint, migration } from './footprint.js';
import { imports } from './imports.js';
import { monitoring, profile } from './monitoring.js';
import { offsite } from './offsite.js';
import { peak, used } from './photos.js';
import { reader } from './reader.js';
import { feed, scale } from './scale.js';
import { keptSite, seedSite } from './seed.js';
import { thread } from './threads.js';
import { busy, cached, create, random } from './throughput.js';
import { figure, scoped } from './tools.js';
import { weight } from './weight.js';

const PARTS = {
  cached,
  random,
  busy,
  create,
  scale,
  feed,
  footprint,
  weight,
  used,
  peak,
  admin,
  activity,
  fanOut,
  likes,
  thread,
  reader,
  everything,
  migration,
  imports,
  offsite,
  monitoring,
  profile,
};
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);

if (!chosen.every((name) => name in PARTS) || spawnSync('wrk').error) {
  console.error(
    `The parts are: ${Object.keys(PARTS).join(', ')}. They need wrk and nginx: apt-get install wrk nginx-light`,
  );
  process.exit(1);
}

console.log(
  `${cpus().length} cores of ${cpus()[0].model}, ${figure(totalmem() / 2 ** 30)} GiB, Node ${process.version}\n`,
);
console.log('| Measure | Result | Target |\n|---|---|---|');
await scoped(async (t) => {
  const seeded = new Map();
  const site = (count) => () =>
    seeded.get(count) ??
    seeded.set(count, process.env.SEEDS ? keptSite(t, count, process.env.SEEDS) : seedSite(t, count)).get(count);
  for (const name of chosen)
    await scoped((part) => PARTS[name](part, { small: site(10_000), large: site(100_000), huge: site(500_000) }));
});
