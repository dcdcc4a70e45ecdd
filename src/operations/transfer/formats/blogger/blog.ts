import { posix } from 'node:path';
import { named } from '../../../../protocols/feeds/reading/elements.js';
import { childText, type Element } from '../../../../protocols/feeds/reading/xml.js';
import type { ArchiveFile } from '../../archive/archive.js';
import { isBadFile } from '../../bad-file.js';
import type { Comment } from '../../post.js';
import type { Reading } from '../../reading.js';
import { parseCsv, type Row } from '../../text/csv.js';
import { readText } from '../../text/decode.js';
import { itemsWith } from '../../text/first-look.js';
import { commonId, kindOf, statusOf } from './entries.js';

/** What has to be known of a blog before its posts are read. */
export interface Blog {
  /** By the names that Takeout gives them, such as `blog_subdomain`. */
  settings: Row;
  isPrivate: boolean;
  /** By the id of their post. */
  comments: Map<string, Comment[]>;
}

const ACCESS = 'blog_read_access_mode';

/** Blogs of one name share a folder, as `feed.atom` and `feed(1).atom`. The one that goes with this feed comes first. */
async function settingsBeside(reading: Reading, { path }: ArchiveFile): Promise<Row[]> {
  const numberOf = (name: string): string | undefined => /\(\d+\)(?=\.\w+$)/.exec(name)?.[0];
  const isOwn = (file: ArchiveFile): boolean => numberOf(file.path) === numberOf(path);
  const files = reading.archive
    .matching(/(^|\/)settings ?(\(\d+\))?\.csv$/i)
    .filter((file) => posix.dirname(file.path) === posix.dirname(path))
    .sort((a, b) => Number(isOwn(b)) - Number(isOwn(a)));
  const read = async (file: ArchiveFile): Promise<Row> => {
    try {
      return { [ACCESS]: '', ...parseCsv(await readText(reading, file), ACCESS)[0] };
    } catch (error) {
      if (!isBadFile(error)) throw error;
      reading.report.warn({ file: file.path }, `${error.message} So the blog is taken to be private.`);
      return { [ACCESS]: '' };
    }
  };
  return Promise.all(files.map(read));
}

/** Keeps a comment that readers could see. Its author's e-mail address is never read. */
function addComment({ report }: Reading, comments: Blog['comments'], entry: Element): void {
  const isRemoved = named(entry, 'gd:extendedproperty').some(
    ({ attributes }) => attributes.name === 'blogger.contentRemoved' && attributes.value === 'true',
  );
  const status = isRemoved ? 'removed' : statusOf(entry).toLowerCase().replace('_comment', '');
  if (status !== 'live') {
    report.tally('Comments that readers could not see were left out', status);
    return;
  }
  const [author = entry] = named(entry, 'author');
  const parent = commonId(
    childText(entry, 'blogger:parent') || (named(entry, 'thr:in-reply-to')[0]?.attributes.ref ?? ''),
  );
  const related = named(entry, 'link').find(({ attributes }) => attributes.rel === 'related');
  const answered = childText(entry, 'blogger:inreplyto') || (related?.attributes.href ?? '');
  // A piece cut from a string keeps the whole string alive.
  const [key, comment] = structuredClone<[string, Comment]>([
    parent,
    {
      id: childText(entry, 'id').replace(/.*-/s, ''),
      type: 'reply',
      name: childText(author, 'name') || 'Anonymous',
      homepage: childText(author, 'uri'),
      html: childText(entry, 'content'),
      date: childText(entry, 'published') || childText(entry, 'updated'),
      parent: answered.replace(/.*[-/]/s, ''),
    },
  ]);
  comments.get(key)?.push(comment) ?? comments.set(key, [comment]);
}

export async function readBlog(reading: Reading, file: ArchiveFile): Promise<Blog> {
  const beside = await settingsBeside(reading, file);
  const blog: Blog = { settings: { ...beside[0] }, isPrivate: false, comments: new Map() };
  for await (const entry of itemsWith(/#comment|#settings|>\s*comment\s*</i, file, reading.encoding)) {
    if (kindOf(entry) === 'comment') addComment(reading, blog.comments, entry);
    if (kindOf(entry) === 'settings')
      blog.settings[childText(entry, 'id').replace(/.*\./s, '').toLowerCase()] = childText(entry, 'content');
  }
  const modes = [blog.settings, ...beside].flatMap((settings) => settings[ACCESS] ?? []);
  if (modes.length === 0) reading.suggestDrafts("The blog's settings are not here, so it may have been private.");
  return { ...blog, isPrivate: modes.some((mode) => mode.trim().toUpperCase() !== 'PUBLIC') };
}
