import type { Context } from '../../../base/context.js';
import { isWebUrl } from '../../../base/http/urls.js';
import { escapeHtml, shortUrl } from '../../../base/text.js';
import { MEDIA_TYPES } from '../../../core/media/formats.js';
import { screenCopyAt } from '../../../core/media/screen-copies.js';
import { findMediaByUrl } from '../../../core/media/store.js';
import { expandLinks } from '../../../core/notes/links.js';
import type { Note } from '../../../core/notes/note.js';
import { permalinkUrl } from '../../../core/notes/permalinks.js';
import { valuesOf } from '../../../core/notes/properties.js';
import { groupRuns, linksTo, textOfRuns } from '../../../core/notes/reading/lines.js';
import { lengthOf, openingOf } from '../../../core/notes/reading/opening.js';
import { type Media, type Reading, readHtml } from '../../../core/notes/reading/read.js';
import type { Links } from '../stored/posts.js';
import type { Document } from '../vocabulary.js';
import { markupOf } from './markup.js';

/** Mastodon shows this many files, and takes no activity over 1 MB. */
const SHOWN_FILES = 4;
const MAX_HTML_BYTES = 200_000;
/** In characters. A titled note that is longer than a usual post goes as its opening. */
const USUAL_POST_LENGTH = 500;
const OPENING_LENGTH = 400;
/** Misskey cuts a post here, and does not say so. */
const MISSKEY_LENGTH = 8192;

const MENTION = /^@[^\s@/]+@[^\s@/]+$/;
const TYPES = { img: 'Image', video: 'Video', audio: 'Audio' };
/** Servers go by a file's content, but some want to be told its kind. */
const USUAL_TYPES = { img: 'image/jpeg', video: 'video/mp4', audio: 'audio/mpeg' };
/** Mastodon takes no heavier picture. */
const MAX_ANIMATION_BYTES = 16_000_000;

/** A note that is too long goes as its first lines. */
function read({ html, excerpt }: Note): Reading {
  if (Buffer.byteLength(html) <= MAX_HTML_BYTES) return readHtml(html);
  return { ...readHtml(escapeHtml(excerpt)), isPartial: true };
}

/** The handles that a note links to, as written. One that is folded away stays here. */
export function mentionsIn(note: Note): string[] {
  const links = read(note).lines.flatMap(({ runs }) => groupRuns(runs, ({ link }) => link));
  const labels = links.flatMap(([link, runs]) => (link ? textOfRuns(runs) : []));
  return [...new Set(labels.filter((label) => MENTION.test(label)))];
}

function attachmentOf({ db, urls }: Context, { element, alt, attribs }: Media, url: string): Document {
  const original = findMediaByUrl(db, url);
  // Every server downloads each photo, so it gets the light copy.
  const copy = screenCopyAt(db, url, MAX_ANIMATION_BYTES);
  const file = copy ?? original;
  const mediaType = file?.type ?? MEDIA_TYPES[/\.(\w+)$/.exec(new URL(url).pathname)?.[1]?.toLowerCase() ?? ''];
  const poster = expandLinks(attribs.poster ?? '', urls);
  return {
    type: TYPES[element],
    mediaType: typeof mediaType === 'string' ? mediaType : USUAL_TYPES[element],
    url: copy?.url ?? url,
    name: alt || undefined,
    width: file?.width ?? undefined,
    height: file?.height ?? undefined,
    ...(isWebUrl(poster) && { icon: { type: 'Image', url: poster } }),
  };
}

function attachmentsOf(context: Context, media: Media[]): { attachment: Document[]; areAllShown: boolean } {
  const files = new Map<string, Media>();
  for (const file of media) {
    const url = expandLinks(file.url, context.urls);
    if (!files.has(url)) files.set(url, file);
  }
  const attachment = [...files].flatMap(([url, file]) => (isWebUrl(url) ? [attachmentOf(context, file, url)] : []));
  return { attachment, areAllShown: files.size <= Math.min(attachment.length, SHOWN_FILES) };
}

/**
 * A note's title, body and files as other servers show them: all that its page says, or less and a link to the rest.
 * Its warning is left to them.
 */
export function contentOf(context: Context, note: Note, links: Links): { content: string; attachment: Document[] } {
  const { urls } = context;
  const { lines, media, isPartial } = read(note);
  const isReply = links.target?.id !== undefined;
  const isThreaded = isReply && note.postType !== 'rsvp' && valuesOf(note.properties, 'in-reply-to').length === 1;
  // The list of copies grows after the note is sent, which would show as an edit.
  const all = lines.filter((line) => !linksTo(line, 'syndication') && !(isThreaded && linksTo(line, 'in-reply-to')));
  const isCut = note.title !== null && !isReply && lengthOf(all) > USUAL_POST_LENGTH;
  // An article's further pictures belong to words that are not sent.
  const { attachment, areAllShown } = attachmentsOf(
    context,
    isCut && note.postType === 'article' ? media.slice(0, 1) : media,
  );

  const url = permalinkUrl(urls, note);
  const link = `<p><a href="${escapeHtml(url)}">${escapeHtml(shortUrl(url))}</a></p>`;
  const title = note.title ? `<p><strong>${escapeHtml(note.title)}</strong></p>` : '';
  const body = markupOf(isCut ? openingOf(all, OPENING_LENGTH) : all, { urls, mentions: links.mentions });
  const hasMore = isCut || isPartial || !areAllShown;
  const whole = title + body + (hasMore ? link : '');
  return { content: whole.length > MISSKEY_LENGTH ? title + link + body : whole, attachment };
}
