import { posix } from 'node:path';
import type { ArchiveFile } from '../../archive/archive.js';
import type { Reading } from '../../reading.js';
import { type Format, findFiles } from '../format.js';
import { ASSIGNMENT, eachEntry, partsOf, readAccount, tweetOf } from './account.js';
import { readTweet } from './tweet.js';

/** Until 2018 there was a file for each month. */
const TWEETS = '(tweets?|\\d{4}_\\d\\d)';
const OPENING = /^\s*(window\.YTD\.tweets?\.part|Grailbird\.data\.tweets_)/i;
const MESSAGE = '"messageCreate"';

/** One conversation can be larger than any post, so its messages are counted without being parsed. */
async function countMessages(file: ArchiveFile): Promise<number> {
  let count = 0;
  let rest = '';
  for await (const chunk of file.read()) {
    const text = rest + chunk.toString('latin1').replaceAll('\0', '');
    count += text.split(MESSAGE).length - 1;
    rest = text.slice(1 - MESSAGE.length);
  }
  return count;
}

async function readFolder(reading: Reading, folder: string, files: ArchiveFile[]): Promise<void> {
  const { report } = reading;
  const account = await readAccount(reading, folder);
  if (account.isProtected) report.notice('The account was protected, so its posts come in private.');
  else reading.suggestDrafts('A Twitter archive does not always mark Circle posts or a protected account.');
  if (reading.archive.size === 1) {
    report.notice(
      'This file came alone, so long posts stay cut short, and media, Circle posts and protection are unknown. ' +
        'A later import does not mend that: import the whole archive if you have it.',
    );
  }

  const take = (file: ArchiveFile): Promise<void> =>
    reading.takeItems(file, ASSIGNMENT, (entry, place) => readTweet(reading, account, tweetOf(entry), place));
  for (const file of partsOf(reading, folder, 'community-tweets?')) await take(file);
  for (const file of files) await take(file);

  // Those that were in the main list too have been counted there.
  report.skip('circle', Math.max(account.circleIds.size - (report.summary.skippedAs.circle ?? 0), 0));
  await eachEntry(reading, partsOf(reading, folder, 'deleted-tweets?'), () => report.skip('deleted'));
  for (const file of partsOf(reading, folder, 'direct-messages?(-group)?')) {
    await reading.inFile(file, async () => report.skip('directMessage', await countMessages(file)));
  }
}

export const twitter: Format = {
  name: 'twitter',
  find: (archive) => findFiles(archive, new RegExp(`(^|/)${TWEETS}(-part\\d+)?\\.js$`, 'i'), OPENING),

  async read(reading, files) {
    // By name, so that a part whose opening is damaged is reported and not passed over.
    for (const folder of new Set(files.map(({ path }) => posix.dirname(path)))) {
      await readFolder(reading, folder, reading.archive.size === 1 ? files : partsOf(reading, folder, TWEETS));
    }
    return undefined;
  },
};
