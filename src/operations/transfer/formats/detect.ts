import { UserError } from '../../../base/errors.js';
import type { Archive } from '../archive/archive.js';
import { bear } from './bear/format.js';
import { blogger } from './blogger/format.js';
import { bluesky } from './bluesky/format.js';
import { chooseAmong, type Found } from './choose.js';
import { feed } from './feed/format.js';
import { ghost } from './ghost/format.js';
import { markdown } from './markdown/format.js';
import { mastodon } from './mastodon/format.js';
import { memos } from './memos/format.js';
import { microblog } from './microblog/format.js';
import { starpunk } from './starpunk/format.js';
import { twitter } from './twitter/format.js';
import { unreadExport } from './unread.js';
import { wordpress } from './wordpress/format.js';

const FORMATS = [starpunk, twitter, mastodon, bluesky, ghost, memos, microblog, wordpress, blogger, bear, markdown];

const PACKED = 'If it holds another archive, import that one; if it should be one itself, download it again. ';

function unknownArchive(archive: Archive): UserError {
  if (archive.files.every(({ size }) => size === 0)) return new UserError('There is nothing to import: it is empty.');
  if (archive.matching(/(^|\/)starpunk\.db$/).length > 0) {
    return new UserError('This is a backup or a database, not an export. Put it back with "starpunk restore".');
  }
  const hint = archive.matching(/\.(zip|bar|tar|gz|tgz)$/i).length > 0 ? PACKED : '';
  return new UserError(
    `No posts were found in it. ${hint}StarPunk reads a Twitter/X archive (data/tweets.js), a Mastodon archive ` +
      '(outbox.json), a Micro.blog archive (feed.json), a Bluesky repository (.car), a WordPress export (.xml), ' +
      'a Blogger export (.xml or feed.atom), a Bear export, a Ghost export (.json), a Memos database, ' +
      'Markdown files, an RSS, Atom or JSON Feed file and its own export.',
  );
}

export async function detectFormat(archive: Archive): Promise<Found> {
  const found: Found[] = [];
  for (const format of FORMATS) {
    const files = await format.find(archive);
    // A file that comes alone can open like two formats, and the earlier one is the more exact.
    if (archive.size === 1 && found.length > 0) break;
    if (files[0]) found.push({ format, files });
  }
  const chosen = found[0]?.format === starpunk ? found[0] : await chooseAmong(archive, found);
  if (chosen) return chosen;
  const refusal = await unreadExport(archive);
  if (refusal) throw new UserError(refusal);
  // Last, since nearly every site holds a feed.
  const files = await feed.find(archive);
  if (files.length === 0) throw unknownArchive(archive);
  return { format: feed, files };
}
