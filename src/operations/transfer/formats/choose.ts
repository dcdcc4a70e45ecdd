import { UserError } from '../../../base/errors.js';
import { oneLine } from '../../../base/text.js';
import { type Archive, type ArchiveFile, depthOf } from '../archive/archive.js';
import { formatLabel } from '../summary.js';
import { peekText } from '../text/decode.js';
import { hasBareHeader } from '../text/header.js';
import { bear } from './bear/format.js';
import { blogger } from './blogger/format.js';
import type { Format } from './format.js';
import { ghost } from './ghost/format.js';
import { markdown } from './markdown/format.js';
import { findConfig, MARKDOWN_FILE } from './markdown/layout.js';
import { mastodon } from './mastodon/format.js';
import { microblog } from './microblog/format.js';
import { wordpress } from './wordpress/format.js';

/** A static site makes files of these formats itself. */
const SITE_OUTPUTS = [microblog, mastodon];
/** Markdown posts beside one of these may be the same blog, later on, so the owner has to choose. */
const BLOG_EXPORTS = [wordpress, blogger, ghost, bear];

export interface Found {
  format: Format;
  files: ArchiveFile[];
  /** Other exports in the archive, which are not read. */
  passedOver?: Found[];
}

function depthIn({ files: [first] }: Found): number {
  return first ? depthOf(first) : 0;
}

/** As one of Bear's two exports is. */
function isMarkdown({ files: [first] }: Found): boolean {
  return MARKDOWN_FILE.test(first?.path ?? '');
}

function named({ format, files }: Found): string {
  return `${formatLabel(format.name)} (${oneLine(files[0]?.path ?? '')}${files.length > 1 ? ` and ${files.length - 1} more` : ''})`;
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

/** Which of the formats that an archive holds is to be read. It refuses where only the owner can say. */
export async function chooseAmong(archive: Archive, found: Found[]): Promise<Found | undefined> {
  const texts = found.find(({ format }) => format === markdown);
  const others = found.filter((entry) => entry !== texts);
  const [first, second] = others.filter((entry) => !texts || depthIn(entry) <= depthIn(texts) || isMarkdown(entry));
  // A static site may well hold a feed, an outbox or the WordPress export that it was once made from.
  if (texts && (!first || findConfig(archive)))
    return {
      ...texts,
      passedOver: others.filter((entry) => !SITE_OUTPUTS.includes(entry.format) && !isMarkdown(entry)),
    };
  if (!first) return undefined;
  if (second) throw bothOf(first, second);
  const own = new Set(first.files);
  // Micro.blog's folders hold each post both ways.
  const unread = first.format === microblog ? [] : (texts?.files ?? []).filter((file) => !own.has(file));
  const posts = { format: markdown, files: await postsAmong(unread) };
  const beside = posts.files.length > 0 ? [posts] : [];
  if (beside.length > 0 && BLOG_EXPORTS.includes(first.format)) throw bothOf(first, posts);
  return { ...first, passedOver: [...others.filter((entry) => entry !== first), ...beside] };
}
