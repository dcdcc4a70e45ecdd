import { posix } from 'node:path';
import { at, textAt } from '../../../../core/notes/json-paths.js';
import type { Value } from '../../../../core/notes/properties.js';
import type { ArchiveFile } from '../../archive/archive.js';
import type { Reading } from '../../reading.js';
import { streamText } from '../../text/decode.js';
import { jsonItems, parseJson } from '../../text/json.js';

/** Each file is one assignment, followed by a JSON list. It is never run. */
export const ASSIGNMENT = /^((window\.YTD|Grailbird\.data)\.[\w.]+\s*=)?$/i;

export interface LongPost {
  core: Value | undefined;
  text: string;
}

/** What the archive's other files say about its tweets. */
export interface Account {
  id: string;
  username: string;
  isProtected: boolean;
  /** By the second in which they were posted: they do not name their tweet. */
  longPosts: Map<number, LongPost[]>;
  circleIds: Set<string>;
  /** By the id of their tweet. */
  media: Map<string, ArchiveFile[]>;
}

/** The parts of one of the archive's lists, such as `note-tweet.js` and `note-tweet-part1.js`. */
export function partsOf({ archive }: Reading, folder: string, name: string): ArchiveFile[] {
  const files = archive.matching(new RegExp(`(^|/)${name}(-part\\d+)?\\.js$`, 'i'));
  return files.filter(({ path }) => posix.dirname(path) === folder);
}

export async function eachEntry(reading: Reading, files: ArchiveFile[], use: (entry: Value) => void): Promise<void> {
  for (const file of files) {
    await reading.inFile(file, async () => {
      for await (const text of jsonItems(streamText(reading, file), ASSIGNMENT)) use(parseJson(text));
    });
  }
}

export function tweetOf(entry: Value): Value {
  // Archives from before 2020 have no wrapper.
  return at(entry, 'tweet') ?? entry;
}

export function idOf(tweet: Value): string {
  return textAt(tweet, 'id_str') || textAt(tweet, 'id');
}

export async function readAccount(reading: Reading, folder: string): Promise<Account> {
  const each = (name: string, use: (entry: Value) => void): Promise<void> =>
    eachEntry(reading, partsOf(reading, folder, name), use);
  const lists = { longPosts: new Map(), circleIds: new Set<string>(), media: new Map() };
  const account: Account = { id: '', username: '', isProtected: false, ...lists };
  const append = <Key, Item>(map: Map<Key, Item[]>, key: Key, item: Item): unknown =>
    map.get(key)?.push(item) ?? map.set(key, [item]);

  await each('account', (entry) => {
    account.id = textAt(entry, 'account', 'accountId');
    account.username = textAt(entry, 'account', 'username');
  });
  let changedAt = '';
  await each('protected-history', (entry) => {
    const time = textAt(entry, 'protectedHistory', 'protectedAt');
    if (time < changedAt) return;
    changedAt = time;
    account.isProtected = /^protect/i.test(textAt(entry, 'protectedHistory', 'action'));
  });
  await each('note-tweet', (entry) => {
    const core = at(entry, 'noteTweet', 'core');
    const second = Math.floor(Date.parse(textAt(entry, 'noteTweet', 'createdAt')) / 1000);
    append(account.longPosts, second, { core, text: textAt(core, 'text') });
  });
  await each('twitter-circle-tweets?', (entry) => account.circleIds.add(idOf(tweetOf(entry))));
  for (const file of reading.archive.matching(/(^|\/)(community_)?tweets?_media\/\d+-[^/]+$/i)) {
    append(account.media, posix.basename(file.path).replace(/-.*/s, ''), file);
  }
  return account;
}
