import { UserError } from '../../../base/errors.js';
import { type Archive, type ArchiveFile, depthOf } from '../archive/archive.js';
import { formatLabel } from '../summary.js';
import { peekText } from '../text/decode.js';
import { hasBareHeader } from '../text/header.js';
import { bear } from './bear/format.js';
import { blogger } from './blogger/format.js';
import { bluesky } from './bluesky/format.js';
import { feed } from './feed/format.js';
import type { Format } from './format.js';
import { ghost } from './ghost/format.js';
import { markdown } from './markdown/format.js';
import { findConfig, MARKDOWN_FILE } from './markdown/layout.js';
import { mastodon } from './mastodon/format.js';
import { memos } from './memos/format.js';
import { microblog } from './microblog/format.js';
import { starpunk } from './starpunk/format.js';
import { twitter } from './twitter/format.js';
import { unreadExport } from './unread.js';
import { wordpress } from './wordpress/format.js';

const FORMATS = [starpunk, twitter, mastodon, bluesky, ghost, memos, microblog, wordpress, blogger, bear, markdown];
/** A static site makes files of these formats itself. */
const SITE_OUTPUTS = [microblog, mastodon];

const PACKED = 'If it holds another archive, import that one; if it should be one itself, download it again. ';

interface Found {
  format: Format;
  files: ArchiveFile[];
  /** Other exports in the archive, which are not read. */
  passedOver?: Found[];
}

type Placed = Found & { depth: number };

function unknownArchive(archive: Archive): UserError {
  if (archive.files.every(({ size }) => size === 0)) return new UserError('There is nothing to import: it is empty.');
  if (archive.matching(/(^|\/)starpunk\.db$/).length > 0) {
    return new UserError('This is a backup or a database, not an export. Put it back with "starpunk restore".');
  }
  const hint = archive.matching(/\.(zip|bar|tar|gz|tgz)$/i).length > 0 ? PACKED : '';
  return new UserError(
    `No posts were found in it. ${hint}StarPunk reads a Twitter/X archive (data/tweets.js), a Mastodon archive ` +
      '(outbox.json), a Micro.blog archive (feed.json), a Bluesky repository (.car), a WordPress export (.xml), ' +
      'a Blogger export (.xml or feed.atom), a Bear export, a Ghost export (.json), a Memos database, Markdown files, an RSS, Atom or JSON Feed file and its own export.',
  );
}

/** As one of Bear's two exports is. */
function isMarkdown([first]: ArchiveFile[]): boolean {
  return MARKDOWN_FILE.test(first?.path ?? '');
}

function named({ format, files }: Found): string {
  return `${formatLabel(format.name)} (${files[0]?.path}${files.length > 1 ? ` and ${files.length - 1} more` : ''})`;
}

function bothOf(first: Found, second: Found): UserError {
  return new UserError(
    `It holds both ${named(first)} and ${named(second)}. Import one at a time: ` +
      'give its own file or folder, or take the other out. Nothing was imported.',
  );
}

export function passedOverNotice(other: Found): string {
  return `It also holds ${named(other)}, which was not read. To import that too, give its own file or folder.`;
}

/** Those that have front matter, unlike the read-me files that come with an export's themes and plug-ins. */
async function postsAmong(files: ArchiveFile[]): Promise<ArchiveFile[]> {
  const posts: ArchiveFile[] = [];
  for (const file of files.filter(({ path }) => !/(^|\/)(themes|plugins)\//i.test(path))) {
    const text = await peekText(file);
    if (/^\s*(---|\+\+\+|\{\s*")/.test(text) || hasBareHeader(text) || /(^|\/)\d{4}-\d\d-\d\d[^/]*$/.test(file.path))
      posts.push(file);
  }
  return posts;
}

export async function detectFormat(archive: Archive): Promise<Found> {
  const found: Placed[] = [];
  for (const format of FORMATS) {
    const files = await format.find(archive);
    // A file that comes alone can open like two formats, and the earlier one is the more exact.
    if (archive.size === 1 && found.length > 0) break;
    if (files[0]) found.push({ format, files, depth: depthOf(files[0]) });
  }
  const texts = found.find(({ format }) => format === markdown);
  if (found[0]?.format === starpunk) return found[0];
  const others = found.filter((entry) => entry !== texts);
  const isRival = ({ depth, files }: Placed): boolean => !texts || depth <= texts.depth || isMarkdown(files);
  // A static site may well hold a feed, an outbox or the WordPress export that it was once made from.
  const isSite = texts && (findConfig(archive) || others.every((entry) => !isRival(entry)));
  if (isSite)
    return {
      ...texts,
      passedOver: others.filter(({ format, files }) => !SITE_OUTPUTS.includes(format) && !isMarkdown(files)),
    };
  const [first, second] = others.filter(isRival);
  if (first && second) throw bothOf(first, second);
  if (first) {
    // Micro.blog's folders hold each post both ways.
    const unread = first.format === microblog ? [] : (texts?.files ?? []).filter((file) => !first.files.includes(file));
    const posts = await postsAmong(unread);
    if (posts.length > 0) throw bothOf(first, { format: markdown, files: posts });
    return { ...first, passedOver: others.filter((entry) => entry !== first) };
  }
  const refusal = await unreadExport(archive);
  if (refusal) throw new UserError(refusal);
  // Last, since nearly every site holds a feed.
  const files = await feed.find(archive);
  if (files.length === 0) throw unknownArchive(archive);
  return { format: feed, files };
}
