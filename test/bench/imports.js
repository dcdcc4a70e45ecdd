import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from '../support/folders.js';
import { MAIN } from '../support/program.js';
import { seededRandom } from '../support/random.js';
import { dateOf, prose } from './seed.js';
import { figure, MIB, report } from './tools.js';

function twitterArchive(t, count) {
  const folder = tempFolder(t);
  const random = seededRandom(2);
  const tweets = Array.from({ length: count }, (_, index) => {
    const [weekday, day, month, year, time] = dateOf(index, count).toUTCString().replace(',', '').split(' ');
    const created_at = `${weekday} ${month} ${day} ${time} +0000 ${year}`;
    return {
      tweet: { id_str: String(1e12 + index), created_at, full_text: prose(random).slice(-280), entities: { urls: [] } },
    };
  });
  mkdirSync(join(folder, 'data'));
  writeFileSync(
    join(folder, 'data/account.js'),
    'window.YTD.account.part0 = [{"account":{"accountId":"1","username":"a"}}]',
  );
  writeFileSync(join(folder, 'data/tweets.js'), `window.YTD.tweets.part0 = ${JSON.stringify(tweets, null, 2)}`);
  return folder;
}

const PRINT_PEAK = "data:text/javascript,process.on('exit', () => console.error(process.resourceUsage().maxRSS))";

async function timeImport(t, count) {
  const args = ['--import', PRINT_PEAK, MAIN, 'import', twitterArchive(t, count), '--json'];
  const start = performance.now();
  const child = spawn(process.execPath, args, { env: { DATA_DIR: tempFolder(t) }, cwd: tempFolder(t) });
  const [stdout, stderr] = await Promise.all([child.stdout.toArray(), child.stderr.toArray(), once(child, 'close')]);
  const seconds = (performance.now() - start) / 1000;
  if (JSON.parse(stdout.join('')).imported !== count) throw new Error(`The import fell short: ${stdout.join('')}`);
  return { seconds, bytes: Number(stderr.join('').trim().split('\n').at(-1)) * 1024 };
}

export async function imports(t) {
  const [small, large] = [await timeImport(t, 10_000), await timeImport(t, 100_000)];
  const result = `**${figure(large.seconds, 1)} s**, **${figure(large.bytes / MIB)} MiB** peak RSS`;
  report('Import of 100,000 tweets', result);
  const growth = large.seconds / small.seconds;
  report('The same against 10,000', `**${figure(growth, 1)}** × the time`, 'linear: at most 12 ×', growth <= 12);
}
