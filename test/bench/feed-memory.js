// Prints the most memory that is live while a feed is built and sent, over that of the idle server.
import { startSite } from '../support/site.js';
import { run, scoped } from './tools.js';

const [DATA_DIR, RSS_ITEM_LIMIT] = process.argv.slice(2);

function live() {
  // Twice, because buffers are released one collection late.
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

await scoped(async (t) => {
  const site = await startSite(t, { DATA_DIR, RSS_ITEM_LIMIT });
  // The reader is another process, so that its buffers do not count.
  const read = (route) =>
    run(process.execPath, ['-e', `require('http').get('${site.url}${route}', (response) => response.resume())`]);
  await read('/tags/topic99/feed.xml');
  const idle = live();
  let peak = idle;
  site.context.stopwatch.listener = () => {
    peak = Math.max(peak, live());
  };
  await read('/feed.xml');
  console.log(peak - idle);
});
